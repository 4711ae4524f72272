"""Time contenders in turns, and find their errors and their memory."""

import itertools
import math
import sys
import time
import tracemalloc
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

# A contender multiplies an input by its argument. No two calls get the same one, so no cache can
# answer. The first gets exactly 1, and that answer is the one that is judged.
Contender = Callable[[float], Any]

_MOST_ROUNDS = 7
# No further round starts after this. Work that long is hardly disturbed by a moment's noise.
_PATIENCE_SECONDS = 3.0
# A quick contender repeats for this long in each turn, so as not to be judged on a cold cache.
_TURN_SECONDS = 0.03


@dataclass
class Timed:
    """A contender's best time and first answer."""

    seconds: float = math.inf
    answer: Any = None


def processor_seconds() -> float:
    """Of this process and its finished children. Windows does not count the latter."""
    if sys.platform == "win32":
        return time.perf_counter()
    import resource

    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def race(
    contenders: Mapping[str, Contender],
    clock: Callable[[], float] = processor_seconds,
    least_rounds: int = 1,
) -> dict[str, Timed]:
    """Give each contender a turn in each round, so that all meet the same machine."""
    timed = {name: Timed() for name in contenders}
    calls = {name: itertools.count() for name in contenders}
    deadline = clock() + _PATIENCE_SECONDS
    for finished in range(1, _MOST_ROUNDS + 1):
        for name, contender in contenders.items():
            turn_ends = clock() + _TURN_SECONDS
            for call in calls[name]:
                start = clock()
                answer = contender(1 + 1e-7 * call)
                end = clock()
                timed[name].seconds = min(timed[name].seconds, end - start)
                if call == 0:
                    timed[name].answer = answer
                del answer  # or the next call would be charged for freeing it
                if end > turn_ends:
                    break
        if finished >= least_rounds and clock() > deadline:
            break
    return timed


def allocated(contender: Contender) -> int:
    """The most bytes that one more call holds at once, its result included. It is not timed."""
    tracemalloc.start()
    try:
        contender(1 - 1e-7)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def sample(count: int, most: int) -> list[int]:
    """Evenly spread indices of the cases that the slow reference recomputes."""
    return [round(at) for at in np.linspace(0, count - 1, min(count, most))]


def worst_error(answers: ArrayLike, expected: ArrayLike) -> float:
    """The largest over the first axis, each case's error being a share of its own norm."""
    right = np.array(expected, dtype=complex)
    right = right.reshape(len(right), -1)
    wrong = np.reshape(answers, right.shape) - right
    return float(np.max(np.linalg.norm(wrong, axis=1) / np.linalg.norm(right, axis=1)))
