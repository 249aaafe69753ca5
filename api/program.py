"""A compiled class: what `compile`, `learn` and `load` give."""

import os
from typing import TYPE_CHECKING, Any

from mincc.questions import Questions
from mincc.runtime.checker import Checker
from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike, read_bytes, write_atomically
from mincc.runtime.image import Image
from mincc.runtime.program_file import reading
from mincc.solve_many import Batches

if TYPE_CHECKING:
    from mincc._emit import Emitted
    from mincc.compiler.budget import Budget
    from mincc.compiler.compilation import Compilation
    from mincc.runtime.routines import Ask


class Program(Questions, Batches, Checker):
    """A solver for every instance of one class. It never changes, and threads may share it."""

    @classmethod
    def _of(
        cls, compilation: "Compilation", budget: "Budget | None" = None, ask: "Ask | None" = None
    ) -> "Program":
        from mincc.compiler.assembly import assemble

        return cls(Image(assemble(compilation, budget)), ask)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Program":
        return cls(Image(bytes(data)))

    def to_bytes(self) -> bytes:
        """The contents of the program's .mcc file."""
        if self._ask is not None:
            raise OptionError(
                "a program whose branching rule is a Python function cannot be stored"
            )
        return self._image.data

    def save(self, path: PathLike) -> None:
        """Write a .mcc file. If that fails, any old file stays whole."""
        write_atomically(path, self.to_bytes())

    def emit(self, folder: PathLike, *, prefix: str | None = None) -> "Emitted":
        """Write the program as a standalone solver in C: see `mincc.emit`."""
        from mincc._emit import emit

        return emit(self, folder, prefix=prefix)

    @property
    def variables(self) -> list[str]:
        """The names of the variables, in the order of their numbers, which start at 1."""
        vocabulary = self._image.vocabulary
        return list(map(vocabulary.name, range(1, vocabulary.size + 1)))

    def number(self, name: str) -> int:
        """A variable's number, for fixings given as signed numbers."""
        return self._image.vocabulary.variable(name)

    def summary(self) -> dict[str, Any]:
        """Sizes, components, engines and the step bound, as `mincc inspect --json` prints them."""
        from mincc.compiler.compilation import Compilation
        from mincc.compiler.summary import summary_of

        compilation = Compilation.of(self)
        with reading("summary", self._image.file):
            return summary_of(compilation)

    def __reduce__(self) -> tuple[Any, tuple[bytes]]:
        return Program.from_bytes, (self.to_bytes(),)

    def __repr__(self) -> str:
        return f"<Program of {self._image.vocabulary.size:,} variables>"


def load(path: PathLike) -> Program:
    """Open a .mcc file. A damaged one raises ProgramError."""
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"`load` takes the path of a .mcc file, not {type(path).__name__}")
    return Program(Image(read_bytes(path), os.fspath(path)))
