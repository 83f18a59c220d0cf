"""The graphs, weights and vertices that users pass to functions. `graphs` is the way in."""
