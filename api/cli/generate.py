"""mincc generate"""

from pathlib import Path

import click

import mincc
from mincc import OptionError
from mincc.cli import options
from mincc.output import dimacs_of, printable, write_atomically

command = click.Group(
    "generate",
    help="""Write random formulas of the branching papers' classes, as DIMACS.

    \b
    Example:
      mincc generate rdup --count 100 -o train
      mincc generate rdup --count 100 --seed 100 -o test
    """,
)


def _add_family(family: str, description: str, defaults: dict[str, int]) -> None:
    example = f"\b\nExample:\n  mincc generate {family} --count 10 -o formulas"

    @command.command(family, help=f"{description}\n\n{example}")
    @click.option(
        "-o",
        "--output",
        type=click.Path(file_okay=False, path_type=Path),
        metavar="FOLDER",
        help="Write FAMILY-SEED.cnf here, and not to standard output.",
    )
    @click.option(
        "--count",
        type=click.IntRange(min=1),
        default=1,
        show_default=True,
        help="Formulas, with consecutive seeds.",
    )
    @options.seed
    def write(output: Path | None, count: int, seed: int, **sizes: int) -> None:
        output = None if str(output) == "-" else output
        if output is None and count > 1:
            raise OptionError("several formulas need -o FOLDER")
        for number in range(seed, seed + count):
            text = dimacs_of(mincc.generate(family, seed=number, **sizes))
            if output is None:
                click.echo(text, nl=False)
            else:
                _write_new(output / f"{family}-{number:03}.cnf", text.encode())
        if output:
            click.echo(f"wrote {count} to {printable(str(output))}")

    write.params[:0] = [
        click.Option([f"--{name}"], type=int, default=default, show_default=True)
        for name, default in defaults.items()
    ]


def _write_new(path: Path, data: bytes) -> None:
    if path.exists() and path.read_bytes() != data:
        raise OptionError(f"{path} exists and differs; remove it, or name another folder")
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, data)


for _family, _facts in mincc.families().items():
    _add_family(_family, *_facts)
