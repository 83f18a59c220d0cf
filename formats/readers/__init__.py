"""One module for each format, and a subfolder for each family of formats."""
