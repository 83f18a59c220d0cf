"""The readings in which a vertex is followed by its neighbours."""
