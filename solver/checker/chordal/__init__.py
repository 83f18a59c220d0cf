"""The checks of the recurrence's claims, for chordal bipartite graphs."""
