import os
import signal
import subprocess
import sys
from itertools import count, islice
from pathlib import Path

import pytest
import work_samples
from work_samples import Witness, eventually

import mincc
from mincc.runtime.parallel.workers import Workers

SCRIPT = """
import sys
sys.path.append({tests!r})
import work_samples
from mincc.runtime.parallel.workers import Workers
print("started", flush=True)
try:
    with Workers(2) as workers:
        list(workers.map(work_samples.linger, range(9), sys.argv[1]))
except KeyboardInterrupt:
    print("interrupted")
"""


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


def test_outcomes_keep_their_order_and_what_is_shared_travels_once(tmp_path):
    log = tmp_path / "arrivals"
    with Workers(2) as workers:
        for _ in range(2):
            outcomes = workers.map(work_samples.add, range(60), Witness(log, 100))
            assert list(outcomes) == list(range(100, 160))
        arrivals = log.read_text().split()
        assert len(set(arrivals)) == len(arrivals) == 2
        endless = workers.map(work_samples.add, count(), Witness(log, 7))
        assert list(islice(endless, 3)) == [7, 8, 9]
    assert not any(map(is_running, arrivals))


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_error_comes_in_its_turn(jobs):
    with Workers(jobs) as workers:
        outcomes = workers.map(work_samples.refuse_three, range(9))
        assert list(islice(outcomes, 3)) == [0, 1, 2]
        with pytest.raises(mincc.InstanceError, match="three is refused"):
            next(outcomes)


def test_a_killed_worker_is_reported():
    with Workers(2) as workers, pytest.raises(mincc.WorkerError, match="signal 9"):
        list(workers.map(work_samples.die, range(4)))


def test_work_that_cannot_be_pickled_is_refused():
    with Workers(2) as workers, pytest.raises(mincc.OptionError, match="use 1 job"):
        list(workers.map(lambda _, item: item, range(4)))


@pytest.mark.parametrize(
    "arguments", [(0,), (-1,), (1.5,), ("2",), (True,), (10**6,), (1, ""), (1, 8786)]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(mincc.OptionError):
        Workers(*arguments)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_children_of_an_unguarded_script_end_with_it(tmp_path, ending):
    script, folder = tmp_path / "script.py", tmp_path / "children"
    script.write_text(SCRIPT.format(tests=str(Path(work_samples.__file__).parent)))
    folder.mkdir()
    parent = subprocess.Popen(
        [sys.executable, script, folder],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    eventually(lambda: len(os.listdir(folder)) == 2)
    os.killpg(parent.pid, ending)
    out, err = parent.communicate(timeout=30)
    assert (out, err) == ("started\n" + "interrupted\n" * (ending == signal.SIGINT), "")
    eventually(lambda: not any(map(is_running, os.listdir(folder))))
