"""`--output`: where results go, and in which format."""
