"""`mincc.verify`: checks what a program has learned."""

from mincc._learn import Progress
from mincc.compiler.compilation import Compilation
from mincc.learning.verify.facts import Verification, verify_compilation
from mincc.program import Program
from mincc.runtime.errors import OptionError


def verify(program: Program, *, progress: Progress | None = None) -> Verification:
    """Prove each lemma, cost pair, forced value and equivalence again from the original formula.

    The result is true if all hold; its `faults` name those that do not.
    """
    if not isinstance(program, Program):
        raise OptionError(f"`verify` takes a Program, not {type(program).__name__}")
    return verify_compilation(Compilation.of(program), progress or (lambda *_: None))
