"""Where a command's output goes: a file, or with `-` standard output."""

import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from typing import Any

import click

import mincc
from mincc import ANSWER_FORMATS, OptionError
from mincc.output import check_writable, is_standard_output, printable, replacing, split_sheet

_FORMATS_BY_SUFFIX = {".jsonl": "jsonl", ".ndjson": "jsonl", ".csv": "csv", ".xlsx": "xlsx"}


def answer_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Adds `form` and `output`."""
    form = click.option(
        "--format",
        "form",
        type=click.Choice([*ANSWER_FORMATS, "xlsx"]),
        help="[default: by the suffix of -o, or else text]",
    )
    output = click.option(
        "-o", "--output", default="-", metavar="FILE", help="Write the answers here."
    )
    return form(output(function))


def answer_format(form: str | None, path: str, *inputs: str | None) -> str:
    """Also refuses a path that cannot take the answers, before any long work."""
    suffix = os.path.splitext(path)[1].lower()
    if form is None and suffix in (".ods", ".xls"):
        raise OptionError(f"cannot write {path}: answers go to .xlsx, .csv or .jsonl")
    form = form or _FORMATS_BY_SUFFIX.get(suffix, "text")
    check_output(path, *inputs, binary=form == "xlsx")
    return form


@contextmanager
def answers_to(
    path: str, form: str, program: mincc.Program, note_keys: Sequence[str]
) -> Iterator["mincc.AnswerFormat"]:
    """Meanwhile, what is printed goes to the path. A file is written whole or not at all."""
    if form == "xlsx":
        with replacing(path) as file:
            book = mincc.AnswerWorkbook(program, held := io.BytesIO(), note_keys)
            yield book
            book.close()
            file.write(held.getvalue())
    elif is_standard_output(path):
        # JSON and CSV are for programs, so they are UTF-8 whatever the terminal is.
        if form != "text" and isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        yield ANSWER_FORMATS[form](program, note_keys)
    else:
        with replacing(path) as file:
            text = io.TextIOWrapper(file, "utf-8", "backslashreplace", write_through=True)
            with redirect_stdout(text):
                yield ANSWER_FORMATS[form](program, note_keys)
            text.detach()


def check_output(path: str, *inputs: str | None, binary: bool = False) -> None:
    if is_standard_output(path):
        if binary and sys.stdout.isatty():
            raise OptionError(
                "this is not text, so it cannot go to a terminal; name a file with -o"
            )
        return
    check_writable(path)
    for file in (split_sheet(given)[0] for given in inputs if given and given != "-"):
        if os.path.realpath(file) == os.path.realpath(path):
            raise OptionError(f"{path} is read by this command; name another file to write")


def check_folder(path: object) -> None:
    if str(path) == "-":
        raise OptionError("these are several files, so they need a folder and not standard output")


def report(path: str, text: str = "") -> None:
    """What a command says of the file that it wrote. It stays out of the file's own way."""
    if not is_standard_output(path):
        click.echo(f"{text}\nwrote {printable(path)}".lstrip("\n"))
    elif text:
        click.echo(text, err=True)
