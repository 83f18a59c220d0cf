"""A diagram holds many sets of vertices in little space: `nodes` builds it, and `sets` reads it."""

NO_SET = -1  # This node has no set at all.
EMPTY = 0  # This node has one set, which decides nothing.
