"""Rules that shrink a directed graph and keep its optimum."""
