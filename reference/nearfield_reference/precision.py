"""Guard digits, so that an operation's answer is good to the caller's precision."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from mpmath import mp

P = ParamSpec("P")
T = TypeVar("T")


def guarded(digits: int = 15) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Run a function with `digits` more than the caller's precision."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def with_guard_digits(*args: P.args, **kwargs: P.kwargs) -> T:
            with mp.extradps(digits):
                return function(*args, **kwargs)

        return with_guard_digits

    return decorate
