"""Compiles every kernel.

WHEELERMAP_SANITIZE=1 adds bounds checks and AddressSanitizer. WHEELERMAP_SKIP_KERNELS=1 compiles
nothing, for an editable install whose kernels are built in place.
"""

import os
import sysconfig

from Cython.Build import cythonize
from setuptools import Extension, setup

SANITIZE = os.environ.get("WHEELERMAP_SANITIZE") == "1"
SKIP_KERNELS = os.environ.get("WHEELERMAP_SKIP_KERNELS") == "1"
FLAGS = ["-O1", "-g", "-fsanitize=address"] if SANITIZE else ["-O2", "-g0"]
# Cython's support code, compiled once. A copy in each kernel doubles build and import times.
RUNTIME = "wheelermap_cli._runtime"
# Kernels for x86-64 alone, with the flags of their instruction sets. One is chosen at run time.
X86_KERNELS = {"_sse2": [], "_avx2": ["-mavx2"]}


def kernels() -> list[Extension]:
    patterns = {"*": ["wheelermap_cli/**/*.pyx"], RUNTIME: []}
    extensions = cythonize(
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
    is_x86, wanted = sysconfig.get_platform().endswith("x86_64"), []
    for extension in extensions:
        name = extension.name.rpartition(".")[2]
        extension.extra_compile_args = FLAGS + X86_KERNELS.get(name, [])
        if is_x86 or name not in X86_KERNELS:
            wanted.append(extension)
    return wanted


if __name__ == "__main__":  # Cython's worker processes may import this file
    setup(
        ext_modules=[] if SKIP_KERNELS else kernels(),
        options={"build_ext": {"parallel": os.cpu_count()}},
    )
