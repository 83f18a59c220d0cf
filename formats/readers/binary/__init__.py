"""The formats that are not text."""
