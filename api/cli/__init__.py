"""The command line. Each command is a module here that parses, calls the API and prints."""

import io
import os
import sys
import warnings
from functools import lru_cache
from importlib import import_module
from typing import Any, NoReturn, TextIO

import click

import mincc
from mincc import MinccError
from mincc.output import printable

COMMANDS = (
    "compile",
    "learn",
    "run",
    "explain",
    "solutions",
    "consequences",
    "prices",
    "count",
    "inspect",
    "verify",
    "emit",
    "solve",
    "train",
    "compare",
    "generate",
)
NO_ANSWER = 1
BAD_INPUT = 2
INTERRUPTED = 130
REMEMBERED_WARNINGS = 1024


class _Commands(click.Group):
    """Imports only the command that runs."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"mincc.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            _drop(sys.stdout)  # the reader has all that it wants; Click would call that a failure
            return 0


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(mincc.__version__, prog_name="mincc")
def cli() -> None:
    """Compile rules and costs once; get the exact cheapest answer to each instance.

    A MODEL is a .lgc, DIMACS, WCNF, OPB, WBO, BIF or UVL file, plain or compressed.

    \b
    Example:
      mincc compile cooling.lgc
      mincc run cooling.mcc --fix 'broken(main)'
    """


def main() -> NoReturn:
    _stand_in_for_closed_streams()
    warn_once = lru_cache(REMEMBERED_WARNINGS)(complain)
    warnings.showwarning = lambda message, *_, **__: warn_once(
        f"warning: {printable(str(message))}"
    )
    warnings.simplefilter("always", mincc.MinccWarning)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(_exit_code())


def _exit_code() -> int:
    try:
        try:
            code = cli.main(prog_name="mincc", standalone_mode=False)
        finally:
            sys.stdout.flush()
    except click.ClickException as error:
        error.show(text := io.StringIO())
        complain(text.getvalue().rstrip("\n"))
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED
    except BrokenPipeError:
        _drop(sys.stdout)
        return 0
    except mincc.TimeLimitError as error:
        return _refuse(str(error), NO_ANSWER)
    except MinccError as error:
        return _refuse(str(error))
    except MemoryError:
        return _refuse("out of memory")
    except OSError as error:
        _drop(sys.stdout)
        return _refuse(printable(f"{error.filename or 'standard output'}: {error.strerror}"))
    return code if isinstance(code, int) else 0


def complain(line: str) -> None:
    """Where standard error is full or closed, the answers and the exit code still count."""
    try:
        print(line, file=sys.stderr, flush=True)
    except OSError:
        _drop(sys.stderr)


def _stand_in_for_closed_streams() -> None:
    """Output then fails like any other that cannot be written, and no file takes its number."""
    if sys.stdout is None:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 1)
        sys.stdout = os.fdopen(1, "w")
    if sys.stderr is None:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        sys.stderr = os.fdopen(2, "w")


def _refuse(message: str, code: int = BAD_INPUT) -> int:
    complain(f"error: {message}")
    return code


def _drop(stream: TextIO) -> None:
    """Or else Python would try the dead stream again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
