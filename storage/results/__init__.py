"""Writes results, finds them and counts them."""
