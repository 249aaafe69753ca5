"""`mincc.verify`: checks every fact that a program stores."""

from collections.abc import Callable
from contextlib import closing

from mincc.learning.verify.facts import Verification, news_of, verification
from mincc.program import Program
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import OptionError, warn


def verify(
    program: Program,
    *,
    time_limit: float | None = 60,
    progress: Callable[[str, float], None] | None = None,
) -> Verification:
    """Prove all that the program stores again from its formula, with nothing of the kernel.

    The result is true unless its `faults` name a false fact. What is still open after `time_limit`
    seconds is named in its `unchecked`, and in a warning.
    """
    if not isinstance(program, Program):
        raise OptionError(f"`verify` takes a Program, not {type(program).__name__}")
    with closing(news_of(program._image, Deadline(seconds=time_limit))) as news:
        found = verification(news, progress or (lambda *_: None))
    if found.unchecked:
        warn(f"not checked: {'; '.join(found.unchecked)}")
    return found
