"""How the subcommands show their results."""
