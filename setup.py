"""Compiles every kernel.

WHEELERMAP_SANITIZE=1 adds bounds checks and AddressSanitizer. WHEELERMAP_SKIP_KERNELS=1 compiles
nothing, for an editable install whose kernels are built in place.
"""

import os

from Cython.Build import cythonize
from setuptools import Extension, setup

SANITIZE = os.environ.get("WHEELERMAP_SANITIZE") == "1"
SKIP_KERNELS = os.environ.get("WHEELERMAP_SKIP_KERNELS") == "1"
FLAGS = ["-O1", "-g", "-fsanitize=address"] if SANITIZE else ["-O2", "-g0"]
# Cython's support code, compiled once. A copy in each kernel doubles build and import times.
RUNTIME = "wheelermap_cli._runtime"


def kernels() -> list[Extension]:
    patterns = {"*": ["wheelermap_cli/**/*.pyx"], RUNTIME: []}
    return cythonize(
        [
            Extension(name, sources, extra_compile_args=FLAGS, extra_link_args=FLAGS)
            for name, sources in patterns.items()
        ],
        shared_utility_qualified_name=RUNTIME,
        build_dir="build/sanitize" if SANITIZE else "build/cython",
        nthreads=os.cpu_count(),
        quiet=True,
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "initializedcheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "autotestdict": False,
        },
    )


if __name__ == "__main__":  # Cython's worker processes may import this file
    setup(
        ext_modules=[] if SKIP_KERNELS else kernels(),
        options={"build_ext": {"parallel": os.cpu_count()}},
    )
