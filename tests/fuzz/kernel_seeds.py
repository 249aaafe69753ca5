"""Writes the kernel's tables of the specimens, whole and damaged, as seeds for fuzz_kernel.c."""

import sys
from pathlib import Path
from random import Random

from formats.specimens import RECIPES, specimen
from fuzz.damage import damaged

from mincc.runtime.program_file import HEADER
from mincc.runtime.tables import entries

corpus = Path(sys.argv[1])
corpus.mkdir(parents=True, exist_ok=True)
for name in RECIPES:
    rng, data = Random(name), specimen(name)[1].to_bytes()
    # The mutator in C keeps every length, so the copies bring other lengths in.
    for number, copy in enumerate([data, *(damaged(data, rng, "/kernel/") for _ in range(100))]):
        (corpus / f"{name}-{number}").write_bytes(next(entries(copy[HEADER.size :]))[2])
