"""What was released keeps working: names, arguments, flags and pickles."""

import pickle
from pathlib import Path

from formats.surface import surface

import mincc

HERE = Path(__file__).parent
RELEASED = set((HERE / "surface-1.txt").read_text().splitlines())


def test_no_part_of_the_released_surface_is_lost():
    lost = RELEASED - set(surface())
    assert not sorted(line for line in lost if not line.endswith(" is required"))


def test_nothing_released_requires_a_new_argument():
    required = {line for line in surface() if line.endswith(" is required")} - RELEASED
    owners = {
        line.partition("(")[0] if "(" in line else line.rsplit(" ", 3)[0] for line in required
    }
    assert not owners & RELEASED


def test_released_pickles_open():
    stored = pickle.loads((HERE / "objects-1.pickle").read_bytes())
    program, result = stored["program"], stored["result"]
    assert program.solve([-3]).cost == result.cost == 5
    assert result.true == ["2"]
    assert mincc.compile(stored["formula"]).solve([-3]).cost == 5
    assert stored["explanation"] == program.explain([1, -3])
    assert stored["prices"] == program.prices()
    assert stored["selector"]["method"] == "lstd"
