"""Seeded graphs, for the benchmarks and the tests."""
