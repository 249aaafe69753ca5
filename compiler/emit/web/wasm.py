"""Builds the emitted solver as WebAssembly, with the C compiler that the ziglang package holds."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from mincc.compiler.compilation import Compilation
from mincc.compiler.emit.standalone import write_solver
from mincc.runtime.errors import MinccError, OptionError
from mincc.runtime.image import Image

TEMPLATES = Path(__file__).with_name("templates")
FLAGS = "--target=wasm32-wasi -mexec-model=reactor -std=c11 -O2 -ffp-contract=off -s -o out.wasm"
SHOWN_CHARACTERS = 2000


def require_compiler() -> None:
    if find_spec("ziglang") is None:
        raise OptionError(
            "a web page needs the extra `web`; in mincc's folder, run: pip install '.[web]'"
        )


def web_assembly(image: Image, compilation: Compilation) -> bytes:
    with TemporaryDirectory(prefix="mincc-") as name:
        folder = Path(name)
        write_solver(image, compilation, folder, "web")
        (folder / "main.c").write_bytes((TEMPLATES / "exports.c").read_bytes())
        sources = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.c"))
        sources.remove("web_names.c")
        command = [sys.executable, "-m", "ziglang", "cc", *FLAGS.split(), *sources]
        done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
        if done.returncode:
            output = done.stderr.decode(errors="replace")[-SHOWN_CHARACTERS:]
            raise MinccError(f"ziglang could not build the solver: {output}")
        return (folder / "out.wasm").read_bytes()
