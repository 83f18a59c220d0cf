"""The checks that take the place of the others for a directed graph."""
