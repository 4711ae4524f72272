"""The first exchange, in which a subject says what it is and what it offers."""

from fnmatch import fnmatchcase
from typing import Any, Literal

import msgspec
from nearfield_reports.record import SubjectIdentity

from ..declare import catalogue
from .failures import SubjectLostError, printable

PROTOCOL = 1
HELLO = {"id": 0, "op": "hello", "protocol": PROTOCOL}
_EXAMPLE = (
    '{"id": 0, "protocol": 1, "name": "mine", "version": "1", "operations": ["loop.inductance"]}'
)


class Greeting(msgspec.Struct):
    """The reply to hello.

    `domain` narrows operations, named by glob, to ranges of arguments or derived quantities.
    """

    id: Literal[0]
    protocol: Literal[1]
    name: str
    operations: list[str]
    version: str | float = ""
    time_convention: Literal["exp(+jwt)", "exp(+iwt)", "exp(-iwt)", "exp(-jwt)"] = "exp(+jwt)"
    phasors: Literal["peak", "rms"] = "peak"
    domain: dict[str, dict[str, tuple[float, float]]] = {}


def read_greeting(reply: Any) -> SubjectIdentity:
    """The subject's identity, with its narrower domain spelt out for each operation."""
    try:
        greeting = msgspec.convert(reply, Greeting)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise SubjectLostError(
            "error", f"its reply to hello is wrong: {error}. A right one is {_EXAMPLE}"
        ) from None
    return SubjectIdentity(
        name=_one_line(greeting.name),
        version=_one_line(str(greeting.version)),
        operations=[_one_line(name) for name in greeting.operations[:1000]],
        time_convention="exp(-iwt)" if "-" in greeting.time_convention else "exp(+jwt)",
        phasors=greeting.phasors,
        domain=_domain_by_operation(greeting),
    )


def _domain_by_operation(greeting: Greeting) -> dict[str, dict[str, tuple[float, float]]]:
    narrowed: dict[str, dict[str, tuple[float, float]]] = {}
    for pattern, ranges in greeting.domain.items():
        for quantity, bounds in ranges.items():
            names = [
                name
                for name, operation in catalogue.operations().items()
                if fnmatchcase(name, pattern) and quantity in operation.numeric_names
            ]
            if not names:
                raise SubjectLostError(
                    "error",
                    f"its domain names {quantity!r:.60} for {pattern!r:.60}, and no such operation "
                    "has it. `nearfield explain OPERATION` shows the names.",
                )
            for name in set(names) & set(greeting.operations):
                narrowed.setdefault(name, {})[quantity] = (
                    max(-1e300, bounds[0]),
                    min(1e300, bounds[1]),
                )
    return dict(sorted(narrowed.items()))


def _one_line(text: str) -> str:
    return printable(text[:200].replace("\n", " "))
