"""Nothing depends on what came before: not an answer, a step count or a program's bytes."""

import os
import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from behaviour.builds import ENGINES
from behaviour.larger_classes import LARGER, fixing_for, random_class
from behaviour.subjects import Instance
from commands import ROOT

import mincc


def whole(result):
    return result.status, result.cost, result.bound, result.literals, result.stats


def instances_of(formula, rng, count):
    numbers = range(1, formula.variable_count + 1)
    return [
        Instance(
            fixing_for(formula, rng),
            costs={v: rng.randint(-9, 30) for v in rng.sample(numbers, 4)} if turn % 3 else None,
        )
        for turn in range(count)
    ]


@pytest.mark.parametrize("shape", ["random", "covering"])
def test_an_answer_does_not_depend_on_the_solves_before_it(build, rng, shape):
    formula = LARGER[shape](rng)
    program = build(formula)
    instances = instances_of(formula, rng, 30)
    data = program.to_bytes()
    fresh = [whole(instance.ask(mincc.Program.from_bytes(data).solve)) for instance in instances]
    for place in rng.choices(range(len(instances)), k=60):
        other = rng.choice(instances)
        query = program._query(other.fixing, costs=other.costs)
        program._answer(query, step_limit=rng.choice((0, 50, 1000, 20_000)))
        assert whole(instances[place].ask(program.solve)) == fresh[place]


def test_threads_that_share_a_program_get_the_answers_of_one(build, rng):
    formula = LARGER["random"](rng)
    program = build(formula)
    instances = instances_of(formula, rng, 24)

    def answers(_):
        return [whole(instance.ask(program.solve)) for instance in instances]

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(answers, range(3))) == [answers(None)] * 3


def test_saving_and_pickling_keep_the_answers(build, rng, tmp_path):
    formula = LARGER["horn"](rng)
    program = build(formula)
    program.save(tmp_path / "saved.mcc")
    copies = [mincc.load(tmp_path / "saved.mcc"), pickle.loads(pickle.dumps(program))]
    for instance in instances_of(formula, rng, 10):
        result = instance.ask(program.solve)
        assert [whole(instance.ask(copy.solve)) for copy in copies] == [whole(result)] * 2
        assert whole(pickle.loads(pickle.dumps(result))) == whole(result)
    assert copies[0].summary() == program.summary()


FINGERPRINTS = """
import random, zlib
from behaviour.builds import BUILDS
from behaviour.larger_classes import covering, random_class, side_by_side
formula = side_by_side(random_class(random.Random(1), 26), covering(random.Random(1), 12, 16))
print(*(zlib.crc32(build(formula).to_bytes()) for build in BUILDS))
"""


def test_another_process_writes_the_same_bytes(capsys):
    path = os.pathsep.join([str(ROOT / "tests"), *sys.path])
    environment = os.environ | {"PYTHONHASHSEED": "12345", "PYTHONPATH": path}
    other = subprocess.check_output(
        [sys.executable, "-c", FINGERPRINTS], env=environment, text=True
    )
    random.seed(99)
    exec(FINGERPRINTS, {})
    assert capsys.readouterr().out == other


MANY_SOLVES = """
import random, mincc
rng, programs = random.Random(0), [mincc.load(f"{engine}.mcc") for engine in %r]
for turn in range(30_000):
    if turn %% 10_000 == 0:
        print(open("/proc/self/statm").read().split()[1])
    fixing = [rng.choice((v, -v)) for v in rng.sample(range(1, 15), 3)]
    for program in programs:
        program.solve(fixing, costs=None if turn %% 20 else {1: turn})
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_stays_flat(rng, tmp_path):
    formula = random_class(rng, 14, 2.5)
    for engine in ENGINES:
        mincc.compile(formula, engine=engine).save(tmp_path / f"{engine}.mcc")
    command = [sys.executable, "-c", MANY_SOLVES % (ENGINES,)]
    _, warm, late = map(int, subprocess.check_output(command, cwd=tmp_path).split())
    assert late - warm < warm / 100
