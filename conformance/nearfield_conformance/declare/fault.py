"""Planted faults, by which `nearfield self-test` shows that the suite catches mistakes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from .operation import Operation

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Fault:
    """The library, with one operation replaced by a wrong version."""

    operation: Operation
    mistake: str
    replacement: Callable[..., Any]


FAULTS: list[Fault] = []


def fault(operation: Operation, mistake: str) -> Callable[[F], F]:
    """Plant the decorated function, which takes the operation's arguments by keyword."""

    def plant(replacement: F) -> F:
        FAULTS.append(Fault(operation, mistake, replacement))
        return replacement

    return plant
