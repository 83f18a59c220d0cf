"""How a file that does not name its format is read. Start with `candidates.py`."""
