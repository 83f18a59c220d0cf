"""Joins stored results to their graphs and certificates. The command uses this too."""
