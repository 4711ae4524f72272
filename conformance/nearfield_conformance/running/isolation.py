"""Keep the state of a caller's program out of a verdict."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

# pytest, Hypothesis, mpmath and matplotlib each keep their settings for the whole process.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def isolated() -> Iterator[None]:
    """Run alone, whatever the caller has told Python's warnings and numpy to raise or to print."""
    with (
        _ONE_AT_A_TIME,
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
        np.printoptions(legacy=False),  # matplotlib makes an SVG's ids from printed numbers
    ):
        yield
