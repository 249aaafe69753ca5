"""The command line. Each command is a module here that parses, calls the API and prints."""

import os
import sys
import warnings
from importlib import import_module
from typing import Any, NoReturn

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
            _drop_output()  # the reader has all that it wants; Click would call that a failure
            return 0


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(mincc.__version__, prog_name="mincc")
def cli() -> None:
    """Compile rules and costs once; get the cheapest answer to each instance in microseconds.

    \b
    Example:
      mincc compile cooling.lgc
      mincc run cooling.mcc --fix 'broken(main)'
    """


def main() -> NoReturn:
    warnings.formatwarning = lambda message, *_, **__: f"warning: {printable(str(message))}\n"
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
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return 0
    except mincc.TimeLimitError as error:
        return _refuse(str(error), NO_ANSWER)
    except MinccError as error:
        return _refuse(str(error))
    except MemoryError:
        return _refuse("out of memory")
    except OSError as error:
        _drop_output()
        return _refuse(printable(f"{error.filename or 'standard output'}: {error.strerror}"))
    return code if isinstance(code, int) else 0


def _refuse(message: str, code: int = BAD_INPUT) -> int:
    print(f"error: {message}", file=sys.stderr)
    return code


def _drop_output() -> None:
    """Or else Python would try the dead stream again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
