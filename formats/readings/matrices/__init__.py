"""The readings in which each cell says whether there is an edge."""
