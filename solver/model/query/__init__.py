"""Questions about results, answered in Python alone, so that no database can answer otherwise."""
