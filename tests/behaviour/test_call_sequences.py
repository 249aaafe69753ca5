import pytest
from behaviour.call_sequences import PLAYERS, play


@pytest.mark.parametrize("engine", PLAYERS)
def test_random_sequences_of_calls_agree_with_brute_force(engine, tmp_path):
    first = 100 * PLAYERS.index(engine)
    assert sum(play(engine, seed, tmp_path) for seed in range(first, first + 6)) > 600
