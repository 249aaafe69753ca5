"""Runs the real command line in a child process."""

import re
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


def kernel_engines():
    """The names that programs know the kernel's engines by."""
    sources = (path.read_text() for path in (ROOT / "runtime/kernel").glob("*/*.c"))
    return {name for text in sources for name in re.findall(r'Engine \w+ = {[^"}]*"(\w+)', text)}
