"""Graphs as Python objects: those that users pass, and the NetworkX graphs that they are given."""
