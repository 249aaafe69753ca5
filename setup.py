"""The parts of the build that pyproject.toml cannot say: the folder layout and the C kernel."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import PlatformError

LAYERS = {
    "api": "mincc",
    "questions": "mincc.questions",
    "learning": "mincc.learning",
    "compiler": "mincc.compiler",
    "lang": "mincc.lang",
    "runtime": "mincc.runtime",
}
KERNEL = Path("runtime/kernel")


class BuildOnEveryCore(build_ext):
    """Setuptools would compile the files of one extension one after another."""

    def build_extensions(self) -> None:
        self.check_tools()
        compile_in_turn = self.compiler.compile

        def compile_at_once(sources: list[str], **options: Any) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as threads:
                objects = threads.map(lambda file: compile_in_turn([file], **options), sources)
                return [path for (path,) in objects]

        self.compiler.compile = compile_at_once
        super().build_extensions()

    def check_tools(self) -> None:
        """The compiler's own error would not say what to install."""
        command = getattr(self.compiler, "compiler_so", None)
        if not command:
            raise PlatformError(
                "mincc's kernel needs GCC or Clang; on Windows, use MinGW-w64 or WSL"
            )
        if not shutil.which(command[0]):
            raise PlatformError(
                f"mincc needs a C compiler, and '{command[0]}' was not found. Install one with "
                "`apt install gcc`, `dnf install gcc` or `xcode-select --install`, or name it in CC"
            )
        if not any(Path(folder, "Python.h").is_file() for folder in self.compiler.include_dirs):
            python = "python{}.{}".format(*sys.version_info)
            raise PlatformError(
                "mincc needs Python's headers, and Python.h was not found. Install them with "
                f"`apt install {python}-dev` or `dnf install {python}-devel`"
            )


folders = {
    ".".join([package, *marker.parent.parts[1:]]): marker.parent.as_posix()
    for layer, package in LAYERS.items()
    for marker in sorted(Path(layer).rglob("__init__.py"))
}

setup(
    packages=list(folders),
    package_dir=folders,
    cmdclass={"build_ext": BuildOnEveryCore},
    ext_modules=[
        Extension(
            "mincc.runtime._kernel",
            sources=sorted(path.as_posix() for path in KERNEL.glob("*/*.c")),
            depends=sorted(path.as_posix() for path in KERNEL.glob("*/*.h")),
            # No -march, and no fused multiply-add: a wheel must run on every processor of its
            # architecture, and take the same steps there.
            extra_compile_args=["-std=c11", "-O3", "-ffp-contract=off", "-fvisibility=hidden"],
            extra_link_args=["-pthread"],
            libraries=["m"],
        )
    ],
)
