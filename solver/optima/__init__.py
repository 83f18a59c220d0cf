"""All the minimum sets of a graph. Start with `optima`; docs/minimum-sets.md has the method."""
