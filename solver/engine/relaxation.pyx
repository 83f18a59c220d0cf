# cython: boundscheck=False
# distutils: extra_compile_args = -O3

# These files are compiled as one module, so that the C compiler can inline calls between them.
# Uncompiled, they import each other as usual.

include "rows.py"
include "relaxation.py"
