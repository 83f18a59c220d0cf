"""Feedback arc sets, as feedback vertex sets of the graph with each arc subdivided."""
