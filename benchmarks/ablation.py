"""What learning gains over `compile` on the hard classes, and what each kind of fact adds.

Each kind that the learned program kept is switched off in turn. The exit code is 1 if a program
cannot be made, or gives a wrong answer.

Example: python benchmarks/ablation.py --programs build/race --jobs 2 --only debian power
"""

import json
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any
from unittest.mock import patch

from figures import ROOT, machine, options, publish_blocks, table
from racing.classes import class_file, class_folders
from racing.own_heat import OwnHeat
from racing.programs import MODES, Store
from racing.report import figure

import mincc
from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.pipeline import compile_formula

SLOW_STEPS = 20_000


def mode_without(kind: str) -> str:
    return f"without-{kind.replace(' ', '-')}"


def is_current(path: Path, learned: Path) -> bool:
    return path.exists() and path.stat().st_mtime >= learned.stat().st_mtime


def learn_without_each(store: Store, folder: Path) -> list[str]:
    """Gives the kinds. Every run is `learn MODEL`, but only the first does the compiling."""
    learned, start = (store.path(folder, mode) for mode in ("learned", "start"))
    record = start.with_suffix(".json")

    def compile_once(formula: Any, settings: Any, budget: Budget, *rest: Any) -> Compilation:
        if is_current(record, learned):
            budget.spend(json.loads(record.read_text())["steps"])
            return Compilation.of(mincc.load(start))
        compilation = compile_formula(formula, settings, budget, *rest)
        mincc.Program._of(compilation, Budget(0)).save(start)
        record.write_text(json.dumps({"steps": budget.spent}))
        return compilation

    saved = mincc.load(learned).summary()["learning"].get("saved_steps", {})
    kinds = [kind for kind in mincc.FACT_KINDS if kind in saved]
    model, training = (class_file(folder, stem) for stem in ("model", "training"))
    given: dict[str, Any] = {} if store.budget is None else {"budget": store.budget}
    with patch("mincc._learn.compile_formula", compile_once), warnings.catch_warnings():
        warnings.simplefilter("ignore", mincc.MinccWarning)
        for kind in kinds:
            if not is_current(path := store.path(folder, mode_without(kind)), learned):
                mincc.learn(model, training, without=[kind], **given).save(path)
                print(path, file=sys.stderr)
    return kinds


def means(heat: OwnHeat) -> tuple[float, float]:
    """Steps and milliseconds. An unfinished solve counts as the longest finished one in steps."""
    unfinished = [max(heat.steps, default=0)] * len(heat.unfinished)
    return max(fmean(heat.steps + unfinished), 1), 1000 * fmean(heat.seconds)


def cell(heat: OwnHeat | None) -> str:
    if heat is None:
        return "-"
    steps, milliseconds = means(heat)
    return f"{'> ' * bool(heat.unfinished)}{steps:,.0f} ({figure(milliseconds)} ms)"


def report(heats: dict[str, dict[str, OwnHeat]]) -> str:
    modes = list(map(mode_without, mincc.FACT_KINDS))
    rows, gains = [], []
    for name, own in heats.items():
        before, after = (means(own[mode]) for mode in MODES)
        gains.append([old / new for old, new in zip(before, after, strict=True)])
        gain = "{:.2f} ({:.2f})".format(*gains[-1])
        cells = [cell(own.get(mode)) for mode in (*MODES, *modes)]
        rows.append([name, *cells[:2], gain, *cells[2:]])
    header = ["class", "`compile`", "`learn`", "gain", *(f"no {it}" for it in mincc.FACT_KINDS)]
    steps, time = map(geometric_mean, zip(*gains, strict=True))
    return (
        f"{table(header, rows)}\n\nMean steps and time of a solve. A dash marks a kind that was "
        f"not kept.\nThe geometric mean of the gain is {steps:.2f} in steps and {time:.2f} in "
        f"time.\n{machine()}"
    )


def main() -> int:
    parser = options(__doc__)
    add = parser.add_argument
    add("--classes", type=Path, help="a folder of classes (default: hard-classes/ in --shared)")
    add("--only", nargs="+", metavar="CLASS", help=f"default: all above {SLOW_STEPS:,} steps")
    add("--budget", type=float, help="for `compile` and `learn` (default: their own)")
    add("--programs", type=Path, metavar="FOLDER", help="keep and reuse programs, as the race does")
    add("--jobs", type=int, default=1, help="programs to make at once; timing always runs alone")
    add("--limit", type=float, default=10, metavar="SECONDS", help="for one solve")
    chosen = parser.parse_args()
    if not chosen.classes and not chosen.shared:
        parser.error("give --classes or --shared, or set MINCC_SHARED")
    if chosen.jobs < 1:
        parser.error("--jobs must be 1 or more")
    folders = class_folders(chosen.classes or chosen.shared / "hard-classes", chosen.only)
    root = chosen.programs or ROOT / "build/race"
    store = Store(root, bool(chosen.programs), budget=chosen.budget)

    def make(mode: str) -> None:
        with ThreadPoolExecutor(chosen.jobs) as pool:
            if not all(pool.map(partial(store.make, mode=mode), folders)):
                raise SystemExit(1)

    def timed(folder: Path, mode: str) -> OwnHeat:
        if not (heat := store.time(folder, mode, chosen.limit)) or heat.wrong:
            raise SystemExit(1)
        return heat

    make("default")
    before = {folder: timed(folder, "default") for folder in folders}
    folders = [it for it in folders if chosen.only or means(before[it])[0] > SLOW_STEPS]
    if not folders:
        raise SystemExit(f"no class needs over {SLOW_STEPS:,} steps a solve")
    make("learned")
    with ProcessPoolExecutor(chosen.jobs) as pool:
        kept = list(pool.map(partial(learn_without_each, store), folders))
    heats = {
        folder.name: {"default": before[folder]}
        | {mode: timed(folder, mode) for mode in ("learned", *map(mode_without, kinds))}
        for folder, kinds in zip(folders, kept, strict=True)
    }
    publish_blocks({"learning-ablation": report(heats)}, chosen.write)
    return 0


if __name__ == "__main__":
    sys.exit(main())
