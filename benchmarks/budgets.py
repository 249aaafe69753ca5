"""The time and peak memory of `compile` and `learn` beside their budget, on the largest classes.

The exit code is 1 if a command fails.

Example: python benchmarks/budgets.py --budgets 1 10 --only debian
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from figures import ROOT, machine, options, publish_blocks, table
from racing.classes import class_folders, read_text
from racing.programs import Made, Store, measure
from racing.report import figure

COMMANDS = {"compile": "default", "learn": "learned"}
LARGEST = 5
MOST_MEGABYTES = 4096
READ = "import sys, mincc; mincc.read_model(sys.argv[1])"
DEFAULT = "import inspect, mincc; print(inspect.signature(mincc.{}).parameters['budget'].default)"


def model_size(folder: Path) -> int:
    """The characters of the model and its tables, uncompressed."""
    return sum(len(read_text(path)) for path in [*folder.glob("model.*"), *folder.rglob("*.csv")])


def default_budget(command: str) -> float:
    """Asked of a child, since each command's peak memory would count this process's."""
    return float(subprocess.check_output([sys.executable, "-c", DEFAULT.format(command)]))


def allowed_seconds(budget: float) -> float:
    return 2 * budget + 2


def cell(made: Made | None, reading: Made | None, budget: float) -> str:
    if not made or not reading:
        return "**FAILED**"
    seconds = max(made.seconds - reading.seconds, 0)
    text = f"{seconds:.1f} s, {made.megabytes:,.0f} MB"
    kept = seconds <= allowed_seconds(budget) and made.megabytes <= MOST_MEGABYTES
    return text if kept else f"**{text}**"


def main() -> int:
    parser = options(__doc__)
    add = parser.add_argument
    add("--classes", type=Path, help="a folder of classes (default: hard-classes/ in --shared)")
    add("--only", nargs="+", metavar="CLASS", help=f"default: the {LARGEST} largest")
    add("--budgets", nargs="+", type=float, default=[1, 10, 60])
    add("--commands", nargs="+", choices=COMMANDS, default=list(COMMANDS))
    add("--programs", type=Path, metavar="FOLDER", help="keep and reuse programs, as the race does")
    add("--jobs", type=int, default=1, help="commands to run at once")
    chosen = parser.parse_args()
    if not chosen.classes and not chosen.shared:
        parser.error("give --classes or --shared, or set MINCC_SHARED")
    if chosen.jobs < 1:
        parser.error("--jobs must be 1 or more")
    folders = class_folders(chosen.classes or chosen.shared / "hard-classes", chosen.only)
    if not chosen.only:
        folders = sorted(folders, key=model_size, reverse=True)[:LARGEST]
    store = Store(chosen.programs or ROOT / "build/race", bool(chosen.programs))
    store.root.mkdir(parents=True, exist_ok=True)
    defaults = {command: default_budget(command) for command in chosen.commands}

    def read(folder: Path) -> Made | None:
        command = [sys.executable, "-c", READ, *folder.glob("model.*")]
        return measure(command, store.root / f"{folder.name}.reading.log")

    def make(folder: Path, command: str, budget: float) -> Made | None:
        given = None if budget == defaults[command] else budget
        return store._replace(budget=given).make(folder, COMMANDS[command])

    runs = list(product(folders, chosen.commands, dict.fromkeys(chosen.budgets)))
    with ThreadPoolExecutor(chosen.jobs) as pool:
        reading = dict(zip(folders, pool.map(read, folders), strict=True))
        made = dict(zip(runs, pool.map(lambda run: make(*run), runs), strict=True))
    rows = [
        [folder.name, figure(reading[folder] and reading[folder].seconds), command]
        + [cell(made[folder, command, item], reading[folder], item) for item in chosen.budgets]
        for folder, command in product(folders, chosen.commands)
    ]
    budgets = (f"budget {item:g} ({allowed_seconds(item):g} s allowed)" for item in chosen.budgets)
    text = f"{table(['class', 'reading s', 'command', *budgets], rows)}\n\n{machine()}"
    publish_blocks({"budgets": text}, chosen.write)
    return not all([*made.values(), *reading.values()])


if __name__ == "__main__":
    sys.exit(main())
