"""Builds the optional C kernel. Everything else about the package is in pyproject.toml."""

import compileall
import os
from glob import glob

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


class BuildKernel(build_ext):
    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args = ["/std:c11"]
        else:
            # Packing neighbouring fields into vectors stalls the loads that follow.
            tuning = ["-O3", "-fno-tree-slp-vectorize"]
            ext.extra_compile_args = ["-std=gnu11", "-fvisibility=hidden", *tuning]
        super().build_extension(ext)
        if self.editable_mode:
            # pip does this for an ordinary install. It is most of the start-up time otherwise.
            compileall.compile_dir("ecmare", quiet=1)


setup(
    cmdclass={"build_ext": BuildKernel},
    ext_modules=[
        Extension(
            "ecmare.kernel.native",
            sources=sorted(glob("ecmare/kernel/*/*.c")),
            depends=sorted(glob("ecmare/kernel/*/*.h")),
            # Without a working compiler the install still succeeds, on the Python engines.
            optional=os.environ.get("ECMARE_REQUIRE_KERNEL", "") in ("", "0"),
        )
    ],
)
