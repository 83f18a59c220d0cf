"""Recognition, and the polynomial solver for the class. docs/algorithm.md has the proof."""
