"""Branch and reduce, with the lower bounds that prune it."""
