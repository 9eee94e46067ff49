"""A module for each subcommand but grep, which has a folder."""
