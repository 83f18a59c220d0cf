"""Decides when a schedule is due and which files it takes, and submits them."""
