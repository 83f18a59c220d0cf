"""Feedback vertex sets of directed graphs; docs/directed-graphs.md has the method."""
