"""Two ways to spend less time on managing memory. Neither changes any result."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

_NEW_OBJECTS = 50_000
"""How many start a collection. Python's own number is 700 or 2,000, by its version."""


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Run Python's garbage collector seldom, and spare it the last run when the program ends.

    NumPy, pandas and SciPy make a great many objects as they load, and none of them is garbage.
    The collector would examine them again and again.
    """
    usual = gc.get_threshold()
    gc.set_threshold(_NEW_OBJECTS)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def keep_freed_memory() -> None:
    """Make and drop one array of 30 MB, which is never written to and so takes no time.

    A solver makes and drops a few megabytes of arrays, thousands of times. The allocator of glibc
    would hand that memory back to the system each time, which costs a fifth of the solver's time.
    It keeps up to twice the largest block that it has freed: see M_MMAP_THRESHOLD in mallopt(3).
    """
    import numpy as np  # the command line starts without it

    np.empty(30_000_000, np.uint8)
