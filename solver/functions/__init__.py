"""The public functions, which take NetworkX graphs."""
