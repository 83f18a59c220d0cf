"""The readings in which each row, or each column, is one edge."""
