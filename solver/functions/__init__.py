"""The public functions of one graph, and the table of many results."""
