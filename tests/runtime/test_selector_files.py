"""An altered selector is refused, or else still leads to the right answers."""

import json
import random

import pytest
from formats.specimens import SELECTORS, specimen
from fuzz.damage import damaged_json
from fuzz.exercise import exercise_selector


@pytest.mark.parametrize("name", SELECTORS)
def test_altered_selectors(name, tmp_path):
    rng, path = random.Random(name), tmp_path / "selector.json"
    SELECTORS[name].save(path)
    subject, _ = specimen("selector-perceptron")
    assert exercise_selector(path, subject, rng)
    accepted = []
    for _ in range(40):
        path.write_text(json.dumps(damaged_json(dict(SELECTORS[name]), rng)))
        accepted.append(exercise_selector(path, subject, rng))
    assert not all(accepted)
