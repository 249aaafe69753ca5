"""`mincc.emit`: from a program to a solver in C."""

import os
from pathlib import Path
from typing import NamedTuple

from mincc.compiler.compilation import Compilation
from mincc.compiler.emit.folder import write_folder
from mincc.compiler.emit.standalone import standalone
from mincc.program import Program
from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike


class Emitted(NamedTuple):
    prefix: str
    """Of every name in the header, and every symbol in the library."""
    header: Path
    workspace_bytes: int
    uses_heap: bool


def emit(program: Program, folder: PathLike, *, prefix: str | None = None) -> Emitted:
    """Write a solver that needs only a C11 compiler. The prefix defaults to the model's name.

    Other files in the folder are left alone. If one of them is in the way, or an emitted file has
    been edited, FileError is raised and nothing is written.
    """
    if not isinstance(program, Program):
        raise OptionError(f"`emit` takes a program, not {type(program).__name__}; compile it first")
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
        raise OptionError(f"`emit` takes the path of a folder, not {folder!r}")
    if program._ask is not None:
        raise OptionError("a program whose branching rule is a Python function cannot become C")
    solver = standalone(program._image, Compilation.of(program), prefix)
    write_folder(Path(folder), solver.files)
    header = Path(folder, f"{solver.prefix}_solver.h")
    return Emitted(solver.prefix, header, solver.workspace_bytes, solver.allocates)
