"""Compiling the core form for the kernel's backtracker."""
