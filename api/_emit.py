"""`mincc.emit`: from a program to a solver in C."""

from mincc.compiler.emit.standalone import Emitted
from mincc.program import Program
from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike


def emit(program: Program, folder: PathLike, *, prefix: str | None = None) -> Emitted:
    """Write a solver that needs only a C11 compiler. The prefix defaults to the model's name.

    Other files in the folder are left alone. If one of them is in the way, or an emitted file has
    been edited, FileError is raised and nothing is written.
    """
    if not isinstance(program, Program):
        raise OptionError(f"`emit` takes a program, not {type(program).__name__}; compile it first")
    return program.emit(folder, prefix=prefix)
