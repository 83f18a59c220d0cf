"""What a graph's text may be wrapped in: folders, archives, compression and encodings."""
