import random
import signal
import subprocess

import pytest
from commands import MINCC, SAMPLES, run_mincc

import mincc


def write_three_cnf(path, variables, clauses):
    rng = random.Random(1)
    chosen = (rng.sample(range(1, variables + 1), 3) for _ in range(clauses))
    lines = (" ".join(str(rng.choice((v, -v))) for v in clause) + " 0\n" for clause in chosen)
    path.write_text(f"p cnf {variables} {clauses}\n" + "".join(lines))
    return path


def test_learn_reports_plots_and_leaves_its_input_alone(tmp_path):
    model = write_three_cnf(tmp_path / "m.cnf", 50, 170)
    mincc.compile(model, engine="enumerate", true_cost=1).save(tmp_path / "m.mcc")
    given = (tmp_path / "m.mcc").read_bytes()
    done = run_mincc(
        "learn", "m.mcc", "-o", "l.mcc", "--budget", 0.3, "--plot", "c.svg", cwd=tmp_path
    )
    for label in "clauses", "lemmas", "cost pairs", "enumerated", "bound", "mean", "worst":
        assert label in done.stdout
    assert "stopped: " in done.stdout and "%" in done.stderr
    assert "fixed variables" in (tmp_path / "c.svg").read_text()
    assert (tmp_path / "m.mcc").read_bytes() == given
    assert mincc.load(tmp_path / "l.mcc").summary()["engine"] == "enumerate"


def test_a_model_with_optional_rules_learns_from_its_instances():
    folder = SAMPLES / "cooling"
    program = mincc.learn(folder / "cooling.lgc", folder / "instances.jsonl", engine="enumerate")
    assert program.solve({"broken(main)": True}).cost == 50
    assert program.solve({"broken(main)": True}, remove=["night"]).cost == 42.5
    assert mincc.verify(program)


def test_ctrl_c_saves_a_whole_program(tmp_path):
    model = write_three_cnf(tmp_path / "m.cnf", 150, 520)
    arguments = ["learn", model, "--engine", "enumerate", "--true-cost", "1", "--budget", "600"]
    with subprocess.Popen(
        [*MINCC, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as child:
        next(line for line in child.stderr if "lemmas" in line)
        child.send_signal(signal.SIGINT)
        output, errors = child.communicate(timeout=60)
    assert (child.returncode, "Traceback" in errors) == (130, False)
    assert "stopped: interrupted" in output
    assert mincc.load(tmp_path / "m.mcc").summary()["learning"]["stop"] == "interrupted"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--plot c.txt", ".png"),
        ("--instances i.txt -o i.txt", "is read by this command"),
        ("-o m.cnf", "model"),
    ],
)
def test_a_bad_destination_is_refused_before_any_work(tmp_path, arguments, cause):
    write_three_cnf(tmp_path / "m.cnf", 5, 5)
    assert cause in run_mincc("learn", "m.cnf", *arguments.split(), cwd=tmp_path, expect=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["m.cnf"]
