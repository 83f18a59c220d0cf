"""Schedules, their runs, and the files that they have taken."""
