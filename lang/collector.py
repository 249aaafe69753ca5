"""Keeps reading linear: the cycle collector would walk millions of clauses again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def paused_collector() -> Iterator[None]:
    if not gc.isenabled():  # whoever paused it, perhaps another thread, also resumes it
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
