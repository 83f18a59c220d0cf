"""The checks that only an undirected graph needs."""
