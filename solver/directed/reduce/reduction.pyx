# cython: boundscheck=False

# These files are compiled as one module, so that the C compiler can inline calls between them.
# Uncompiled, they import each other as usual.

include "links.py"
include "needless_arcs.py"
include "confinement.py"
include "components.py"
include "reduction.py"
