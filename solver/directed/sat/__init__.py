"""Core-guided MaxSAT with a SAT solver, and the proof of its bound."""
