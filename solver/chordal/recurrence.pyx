# cython: boundscheck=False
# These files are compiled as one module, so that the C compiler can inline calls between them.
# As separate modules they are about a third slower. Uncompiled, they import each other as usual.

include "store.py"
include "states.py"
include "table.py"
include "proof.py"
include "recurrence.py"
