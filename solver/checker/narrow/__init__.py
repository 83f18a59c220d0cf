"""The steps for graphs that a few vertices cut apart."""
