"""What `verify` checks: results with their graphs, and proof files."""
