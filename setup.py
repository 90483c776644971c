"""Compiles every kernel. WHEELERMAP_SANITIZE=1 adds bounds checks and AddressSanitizer."""

import os

from Cython.Build import cythonize
from setuptools import Extension, setup

SANITIZE = os.environ.get("WHEELERMAP_SANITIZE") == "1"
FLAGS = ["-O1", "-g", "-fsanitize=address"] if SANITIZE else ["-O2", "-g0"]

setup(
    ext_modules=cythonize(
        Extension("*", ["wheelermap_cli/**/*.pyx"], extra_compile_args=FLAGS, extra_link_args=FLAGS),
        build_dir="build/sanitize" if SANITIZE else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "initializedcheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
