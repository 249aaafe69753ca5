"""A real Dask scheduler and two workers, which the tests start on loopback."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
import pytest
import work_samples
from commands import MINCC
from form_generators import random_clauses

import mincc
from mincc.runtime.parallel import dask_pool
from mincc.runtime.parallel.workers import Workers


class Cluster(NamedTuple):
    address: str
    scheduler: subprocess.Popen
    workers: list[subprocess.Popen]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    environment = os.environ | {
        "PYTHONPATH": str(Path(work_samples.__file__).parent),
        "DASK_TEMPORARY_DIRECTORY": str(folder),
    }
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    contact = ["--scheduler-file", folder / "contact.json"]
    with ExitStack() as stack:

        def start(role, *words):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *local, *contact]
            log = stack.enter_context(open(folder / "log", "a"))
            process = subprocess.Popen([*command, *words], env=environment, stderr=log)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        work_samples.eventually(lambda: (folder / "log").read_text().count("Registered to") == 2)
        yield Cluster(json.loads(contact[1].read_text())["address"], scheduler, workers)


@pytest.fixture(scope="module")
def program():
    formula = mincc.Formula(*random_clauses(Random(3), 40, 2.4))
    return mincc.compile(formula, engine="enumerate")


def test_what_is_shared_reaches_each_worker_once(cluster, tmp_path):
    witness = work_samples.Witness(tmp_path / "arrivals", 5)
    with Workers(scheduler=cluster.address) as workers:
        for _ in range(2):
            assert list(workers.map(work_samples.add, range(20), witness)) == list(range(5, 25))
        with pytest.raises(mincc.InstanceError, match="three is refused"):
            list(workers.map(work_samples.refuse_three, range(5)))
    arrivals = sorted(map(int, (tmp_path / "arrivals").read_text().split()))
    assert arrivals == sorted(worker.pid for worker in cluster.workers)


def test_a_worker_is_no_scheduler(cluster):
    with Workers(scheduler=cluster.address) as workers:
        address = min(workers._pool._client.nthreads())
    with pytest.raises(mincc.WorkerError, match="a worker answers"), Workers(scheduler=address):
        pass


def test_arrays_and_learning_give_the_same_as_here(cluster, program):
    fixings = np.arange(-40, 40).reshape(40, 2)
    here, there = (program.solve_many(fixings, scheduler=it) for it in (None, cluster.address))
    assert (here.scaled_cost == there.scaled_cost).all() and (here.values == there.values).all()
    here, there = (
        mincc.learn(program, budget=0.05, scheduler=it) for it in (None, cluster.address)
    )
    assert here.to_bytes() == there.to_bytes() != program.to_bytes()


@pytest.mark.parametrize(
    "options", [{"method": "lstd"}, {"method": "perceptron", "updates": 2}], ids=str
)
def test_training_gives_the_same_bytes_anywhere(cluster, options):
    formulas = [mincc.generate("random-3cnf", variables=20, clauses=80, seed=n) for n in range(4)]
    places = [{}, {"jobs": 2}, {"scheduler": cluster.address}]
    assert len({json.dumps(dict(mincc.train(formulas, **options, **it))) for it in places}) == 1


def test_a_run_survives_the_death_of_a_worker(cluster, program, tmp_path):
    """The answers fill the pipe and hold the run up, so the worker dies with most not fetched."""
    rng, count = Random(0), 3000
    fixings = [[rng.randint(1, 40), -rng.randint(1, 40)] for _ in range(count)]
    lines = [json.dumps({"id": f"{n:0300}", "fix": fix}) for n, fix in enumerate(fixings)]
    (tmp_path / "instances.jsonl").write_text("\n".join(lines))
    program.save(tmp_path / "p.mcc")
    words = ["p.mcc", "-", "--format", "jsonl", "--scheduler", cluster.address]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with (
        open(tmp_path / "instances.jsonl") as instances,
        subprocess.Popen([*MINCC, "run", *words], cwd=tmp_path, stdin=instances, **pipes) as run,
    ):
        answers = [run.stdout.readline()]
        cluster.workers[0].kill()
        answers += run.stdout
        assert (run.wait(), run.stderr.read()) == (0, "")
    found = [(int(record["id"]), record["cost"]) for record in map(json.loads, answers)]
    assert found == [(n, program.solve(fixing).cost) for n, fixing in enumerate(fixings)]


def test_a_cluster_that_falls_apart_is_reported(cluster, monkeypatch):
    """Comes last, since it ends the cluster."""
    monkeypatch.setattr(dask_pool, "CHECK_SECONDS", 0.05)
    monkeypatch.setattr(dask_pool, "PATIENCE_SECONDS", 0.5)
    with Workers(scheduler=cluster.address) as workers:
        outcomes = workers.map(work_samples.refuse_three, range(4, 1000))
        assert list(islice(outcomes, 2)) == [4, 5]
        for worker in cluster.workers:
            worker.kill()
        with pytest.raises(mincc.WorkerError, match="no workers"), pytest.warns(mincc.MinccWarning):
            list(outcomes)
        cluster.scheduler.kill()
        cluster.scheduler.wait()
        with pytest.raises(mincc.WorkerError, match="lost the connection"):
            list(workers.map(work_samples.refuse_three, range(2)))


@pytest.mark.parametrize("listening", [False, True])
def test_an_unreachable_scheduler_gets_a_clear_error(listening, monkeypatch):
    monkeypatch.setattr(dask_pool, "CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(mincc.WorkerError, match="cannot reach"), Workers(scheduler=address):
            pass


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, dask_pool.__name__)
    with pytest.raises(mincc.OptionError, match="cluster"), Workers(scheduler="127.0.0.1:0"):
        pass
