"""Runs the real command line in a child process."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "samples"
MINCC = [sys.executable, "-m", "mincc"]


def run_mincc(*arguments, stdin=None, cwd=None, expect=0):
    done = subprocess.run(
        [*MINCC, *map(str, arguments)], input=stdin, cwd=cwd, capture_output=True, text=True
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == expect, done.stderr
    return done
