"""Units of work that a worker process can import, and a way to wait for one."""

import os
import signal
import time
from pathlib import Path

from mincc import InstanceError


class Witness:
    """Notes in a file each process that unpickles it."""

    def __init__(self, path, value=0):
        self.path, self.value = str(path), value

    def __setstate__(self, state):
        self.__dict__.update(state)
        with open(self.path, "a") as file:
            print(os.getpid(), file=file)


def add(witness, item):
    print("a stray line")
    return witness.value + item


def refuse_three(_, item):
    if item == 3:
        raise InstanceError("three is refused")
    return item


def die(_, item):
    os.kill(os.getpid(), signal.SIGKILL)


def linger(folder, item):
    Path(folder, str(os.getpid())).touch()
    time.sleep(60)


def eventually(holds):
    for _ in range(6000):
        if holds():
            return
        time.sleep(0.05)
    raise AssertionError("it never happened")
