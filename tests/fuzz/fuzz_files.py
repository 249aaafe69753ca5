"""Fuzzes the program loader or the selector reader with atheris; run-files starts it.

An input is a run of choices: which specimen to take, and how to damage it. The checksum is then
put right. The file in hand is kept beside the corpus, so after a finding it can be opened as it is.
"""

import json
import sys
import zlib
from io import BytesIO
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["mincc"]):
    import mincc.compiler.compilation  # noqa: F401

from formats.specimens import RECIPES, SELECTORS, specimen
from fuzz.damage import damaged, damaged_json
from fuzz.exercise import QUESTIONS, exercise_program, exercise_selector

from mincc.runtime.program_file import HEADER, framed


class Choices(Random):
    """Draws from the fuzzer's bytes while they last."""

    def __init__(self, data):
        super().__init__(zlib.crc32(data))
        self.stream = BytesIO(data)

    def getrandbits(self, bits):
        drawn = self.stream.read((bits + 7) // 8)
        return int.from_bytes(drawn) % 2**bits if drawn else super().getrandbits(bits)

    def random(self):
        return self.getrandbits(16) / 2**16


def spliced(data, rng):
    """With the fuzzer's remaining bytes in the place of some of its own."""
    start, length = rng.randrange(len(data)), rng.choice((1, 4, 8, 64))
    piece = rng.stream.read(length)
    return data[:start] + piece + data[start + rng.choice((len(piece), len(piece), 0, length)) :]


def try_program(rng, path):
    data = specimen(rng.choice(list(RECIPES)))[1].to_bytes()
    within = rng.choice((None, "/", "/", "/kernel/", *["/kernel/components/0/"] * 4))
    data = damaged(data, rng, within) if within else framed(spliced(data[HEADER.size :], rng))
    path.write_bytes(data)
    rng = Random(zlib.crc32(data))
    exercise_program(data, rng, [name for name in QUESTIONS if rng.random() < 0.02])


def try_selector(rng, path):
    fields = dict(rng.choice(list(SELECTORS.values())))
    for _ in range(rng.randrange(4)):
        fields = damaged_json(fields, rng)
    data = json.dumps(fields).encode()
    path.write_bytes(spliced(data, rng) if rng.random() < 0.5 else data)
    exercise_selector(path, specimen("selector-perceptron")[0], Random(zlib.crc32(data)))


def main(target, corpus, *options):
    attempt = {"programs": try_program, "selectors": try_selector}[target]
    Path(corpus).mkdir(parents=True, exist_ok=True)
    path = Path(f"{corpus}.last")
    limits = ["-max_len=96", "-len_control=0", "-timeout=120", "-malloc_limit_mb=512"]
    atheris.Setup(
        [sys.argv[0], corpus, *limits, *options], lambda data: attempt(Choices(data), path)
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
