"""Compiles the kernels: every module that starts with a `# cython:` directive line."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DIRECTIVES = {
    "language_level": 3,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
}


def kernels() -> list[Extension]:
    sources = [path for folder in ("solver", "formats") for path in Path(folder).rglob("*.py")]
    return [
        Extension(".".join(("cyclecut", *path.with_suffix("").parts)), [str(path)])
        for path in sorted(sources)
        if path.read_bytes().startswith(b"# cython:")
    ]


extensions = cythonize(kernels(), build_dir="build/cython", compiler_directives=DIRECTIVES)
for extension in extensions:
    # Without a C compiler the same sources run in the interpreter, with a warning.
    extension.optional = True
    extension.extra_compile_args = ["-g0"]

setup(ext_modules=extensions, options={"build_ext": {"parallel": os.cpu_count()}})
