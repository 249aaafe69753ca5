"""Stores the specimens in this release's formats, with their answers by brute force.

Run it once for each new format version, from the tests folder: python -m formats.freeze
"""

import argparse
import json
from pathlib import Path
from random import Random

from formats.specimens import RECIPES, SELECTORS, Spelled, specimen

from mincc.compiler.selector import VERSION
from mincc.runtime.program_file import FORMAT_VERSION

HERE = Path(__file__).parent
INSTANCES = 16


def answer_lines(subject, rng):
    for turn in range(INSTANCES):
        if isinstance(subject, Spelled):
            variables = rng.sample(range(1, subject.variables + 1), 4)
            fixing = [item * rng.choice((1, -1, -1)) for item in variables[: turn % 4]]
            costs = {variables[3]: rng.randint(-9, 9)} if turn % 4 == 3 else {}
            cost, count = subject.answer(fixing, costs)
            answer = {"fixing": fixing, "remove": [], "costs": costs, "cost": cost, "count": count}
            yield json.dumps(answer) + "\n"
            continue
        instance = subject.instance(rng, new_costs=turn % 4 == 3)
        costs = dict(list((instance.costs or {}).items())[:3])
        instance, table = instance._replace(costs=costs), subject.table(instance.remove)
        cost = table.optimum(instance.fixing, subject.changes(instance))
        answer = {**instance._asdict(), "cost": cost, "count": table.count(instance.fixing)}
        yield json.dumps(answer, default=str) + "\n"


def write_programs(folder):
    for name in RECIPES:
        subject, program = specimen(name)
        program.save(folder / f"{name}.mcc")
        (folder / f"{name}.jsonl").write_text("".join(answer_lines(subject, Random(name))))


def write_selectors(folder):
    for name, selector in SELECTORS.items():
        selector.save(folder / f"{name}.json")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--overwrite", action="store_true", help="only if it was never released")
    overwrite = parser.parse_args().overwrite
    writers = {
        HERE / f"programs-{FORMAT_VERSION}": write_programs,
        HERE / f"selectors-{VERSION}": write_selectors,
    }
    due = [folder for folder in writers if overwrite or not folder.exists()]
    if not due:
        parser.error("these versions are stored already, and later releases must open them")
    for folder in due:
        folder.mkdir(exist_ok=True)
        writers[folder](folder)
        print(f"wrote {folder}")


if __name__ == "__main__":
    main()
