"""Fuzzes the program loader or the selector reader with atheris; run-files starts it.

An input is the file itself, so a finding can be opened as it is.
"""

import json
import sys
import tempfile
import zlib
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["mincc"]):
    import mincc
    import mincc.compiler.compilation
    import mincc.compiler.selector

from formats.specimens import RECIPES, SELECTORS, specimen
from fuzz.damage import damaged, damaged_json
from fuzz.exercise import QUESTIONS, exercise_program, exercise_selector

from mincc.runtime.program_file import HEADER, framed

MAX_BYTES = 20_000


def try_program(data):
    rng = Random(zlib.crc32(data))
    exercise_program(data, rng, [name for name in QUESTIONS if rng.random() < 0.03])


def mutate_program(data, max_size, seed):
    rng = Random(seed)
    if rng.random() < 0.9:
        try:
            return damaged(data, rng, rng.choice(("/", "/kernel/components/")))[:max_size]
        except mincc.ProgramError:
            return specimen(rng.choice(list(RECIPES)))[1].to_bytes()
    return framed(atheris.Mutate(data[HEADER.size :], max_size - HEADER.size))


def try_selector(data):
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(data)
        exercise_selector(file.name, specimen("selector-perceptron")[0], Random(zlib.crc32(data)))


def mutate_selector(data, max_size, seed):
    rng = Random(seed)
    if rng.random() < 0.5:
        try:
            return json.dumps(damaged_json(json.loads(data), rng)).encode()[:max_size]
        except (ValueError, RecursionError):
            pass
    return atheris.Mutate(data, max_size)


def main(target, corpus, *options):
    if target == "programs":
        seeds = {name: specimen(name)[1].to_bytes() for name in RECIPES}
        attempt, mutate = try_program, mutate_program
    else:
        seeds = {name: json.dumps(dict(fields)).encode() for name, fields in SELECTORS.items()}
        attempt, mutate = try_selector, mutate_selector
    Path(corpus).mkdir(parents=True, exist_ok=True)
    for name, data in seeds.items():
        Path(corpus, name).write_bytes(data)
    limits = [f"-max_len={MAX_BYTES}", "-len_control=0", "-timeout=60", "-malloc_limit_mb=512"]
    atheris.Setup([sys.argv[0], corpus, *limits, *options], attempt, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
