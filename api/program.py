"""A compiled class: what `compile`, `learn` and `load` give."""

import os
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mincc.questions import Questions
from mincc.runtime.checker import Checker
from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike, read_bytes, write_atomically
from mincc.runtime.image import Image
from mincc.runtime.names import Vocabulary
from mincc.runtime.program_file import SIGNATURE, reading
from mincc.runtime.query import FixingLike, literals_of
from mincc.solve_many import Batches

if TYPE_CHECKING:
    from pathlib import Path

    from mincc.compiler.budget import Budget
    from mincc.compiler.compilation import Compilation
    from mincc.compiler.emit.standalone import Emitted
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
        from mincc.compiler.emit.standalone import write_solver

        return write_solver(self._image, self._to_emit(folder), folder, prefix)

    def emit_web(
        self, folder: PathLike, *, title: str | None = None, unit: str | None = None
    ) -> "Path":
        """Write a configurator as one web page, and give its path. Needs the extra `web`.

        `title` and `unit` replace the model's own. The folder also gets the solver as an ES module.
        """
        from mincc.compiler.emit.web.page import write_page

        for name, text in (("title", title), ("unit", unit)):
            if not isinstance(text, str | None):
                raise OptionError(f"the {name} is text, not {text!r}")
        return write_page(self._image, self._to_emit(folder), folder, title, unit)

    def _to_emit(self, folder: PathLike) -> "Compilation":
        from mincc.compiler.compilation import Compilation

        if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
            raise OptionError(f"`emit` takes the path of a folder, not {folder!r}")
        if self._ask is not None:
            raise OptionError("a program whose branching rule is a Python function cannot become C")
        return Compilation.of(self)

    @property
    def vocabulary(self) -> Vocabulary:
        """The names of the variables and optional parts, and their numbers."""
        return self._image.vocabulary

    def literals(self, fixing: FixingLike) -> list[int]:
        """A fixing as signed numbers."""
        return literals_of(self._image.vocabulary, fixing)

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

    @cached_property
    def _staged(self) -> Image:
        from mincc.compiler.assembly import assemble
        from mincc.compiler.pipeline import compile_staged

        return Image(assemble(compile_staged(self._image.formula)))

    def __reduce__(self) -> tuple[Any, tuple[bytes]]:
        return Program.from_bytes, (self.to_bytes(),)

    def __repr__(self) -> str:
        return f"<Program of {self._image.vocabulary.size:,} variables>"


def load(path: PathLike) -> Program:
    """Open a .mcc file. A damaged one raises ProgramError."""
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"`load` takes the path of a .mcc file, not {type(path).__name__}")
    return Program(Image(read_bytes(path), os.fspath(path)))


def is_program(path: PathLike) -> bool:
    """Whether to `load` the file rather than `compile` it, by its name or its first bytes."""
    if os.fspath(path).lower().endswith(".mcc"):
        return True
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as file:
        return file.read(len(SIGNATURE)) == SIGNATURE
