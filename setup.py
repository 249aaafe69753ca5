"""The parts of the build that pyproject.toml cannot say: the folder layout and the C kernel."""

from pathlib import Path

from setuptools import Extension, setup

LAYERS = {
    "api": "mincc",
    "learning": "mincc.learning",
    "compiler": "mincc.compiler",
    "lang": "mincc.lang",
    "runtime": "mincc.runtime",
}
KERNEL = Path("runtime/kernel")

folders = {
    ".".join([package, *marker.parent.parts[1:]]): marker.parent.as_posix()
    for layer, package in LAYERS.items()
    for marker in sorted(Path(layer).rglob("__init__.py"))
}

setup(
    packages=list(folders),
    package_dir=folders,
    ext_modules=[
        Extension(
            "mincc.runtime._kernel",
            sources=sorted(path.as_posix() for path in KERNEL.glob("*.c")),
            depends=sorted(path.as_posix() for path in KERNEL.glob("*.h")),
            # No fused multiply-add: step counts must be the same on every processor.
            extra_compile_args=["-std=c11", "-O3", "-ffp-contract=off", "-fvisibility=hidden"],
        )
    ],
)
