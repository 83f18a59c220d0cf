"""Finds the keys of a page of results. Start at `strategies`."""
