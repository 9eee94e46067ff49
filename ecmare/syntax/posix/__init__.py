"""The syntax of POSIX."""
