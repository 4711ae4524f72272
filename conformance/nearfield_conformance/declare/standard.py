"""The requirements that operations have in common: frozen cases, fresh cases and refusals."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from nearfield_fixtures import frozen

from . import json_values, oracle
from .cases import Case, Drawn, Listed, listed
from .comparison import UNDERFLOW, Comparison, close, norm
from .draw import Draw
from .operation import Operation
from .parameters import Arguments
from .requirement import NUMERICAL, Limit, Subject, requirement

# A sound algorithm gives the exact answer to inputs that some hundreds of roundings have moved.
_ROUNDING = 1e-13
# The published values of mu0 and eps0, and the speed of light derived from them, lie this close.
_CONSTANTS = 1e-9
# The best that double precision is held to: the library's own target, and some tens of roundings.
_BEST_ERROR = 1e-12
_BEST_ROUNDING = 4e-15


@dataclass(frozen=True)
class Part:
    """A small part of a result that is judged against its own size. `take` must be linear."""

    name: str
    take: Callable[[Any], Any]


WHOLE = Part("result", lambda values: values)


@dataclass(frozen=True)
class FrozenSet:
    """The recipe from which one file of frozen cases is generated."""

    operation: Operation
    cases: Callable[[Draw], Iterable[Case | Arguments]]
    part: Part


FROZEN_SETS: dict[str, FrozenSet] = {}


def frozen_cases(
    id: str,
    operation: Operation,
    cases: Callable[[Draw], Iterable[Case | Arguments]],
    *,
    statement: str = "",
    part: Part = WHOLE,
    physical: Limit | None = None,
) -> None:
    """Require the answers that the reference gave, at 50 digits, to `cases(draw)`.

    `cases` runs only when the file is regenerated. Wrap a draw that may be discarded in
    `draw.case`, as in `draw.case(operation.sample)`.
    """
    FROZEN_SETS[id] = FrozenSet(operation, cases, part)

    @requirement(
        id,
        statement or f"{operation.name} matches the reference over its whole domain",
        operation=operation,
        evidence="high-precision",
        source=operation.source,
        limit=NUMERICAL,
        physical=physical,
        cases=Listed(partial(_read_frozen, id, operation)),
    )
    def check(
        subject: Subject, *, _answer: Any, _sensitivity: oracle.Sensitivity, **arguments: Any
    ) -> Comparison:
        got = subject(operation, **arguments)
        return _conditioned(part.take(got), part.take(_answer), _sensitivity)


def near_misses(id: str, operation: Operation, cases: Callable[[], Iterable[Case]]) -> None:
    """Frozen cases, run in order, that a tolerance, a clamp or a careless cache gets wrong."""
    statement = f"{operation.name} is right beside special values, and after a nearly equal call"
    frozen_cases(id, operation, lambda draw: cases(), statement=statement)


def fresh_cases(
    id: str,
    operation: Operation,
    generate: Callable[[Draw], Arguments] | None = None,
    *,
    count: int = 6,
) -> None:
    """Require the reference's answers to cases that are new in each run, so no table can pass."""

    @requirement(
        id,
        f"{operation.name} matches the reference on fresh random cases",
        operation=operation,
        evidence="high-precision",
        source=operation.source,
        limit=NUMERICAL,
        cases=Drawn(generate or operation.sample, count, hypothesis=False),
    )
    def check(subject: Subject, **arguments: Any) -> Comparison:
        got, expected = subject(operation, **arguments), oracle.answer(operation, arguments)
        plain = close(got, expected)
        if plain.error <= NUMERICAL.value / 10:
            return plain  # the conditioning is costly, and could only widen the limit
        return _conditioned(got, expected, oracle.sensitivity(operation, arguments, WHOLE.take))


def refusals(id: str, operation: Operation, impossible: Iterable[Arguments] = ()) -> None:
    """Advise that input outside the domain be refused.

    Out-of-range, non-finite and misshapen arguments derive from the declaration. `impossible`
    adds whole cases that break a rule.
    """
    extra = list(impossible)

    def cases() -> Iterable[Arguments]:
        yield from operation.invalid_cases(Draw.seeded(id).case(operation.sample))
        yield from extra

    @requirement(
        id,
        f"{operation.name} refuses input outside its domain",
        operation=operation,
        evidence="property",
        source="The operation's declared domain",
        limit=Limit(0.5, "A refusal counts 0 and an answer counts 1: no answer is right here."),
        cases=listed(cases),
        advisory=True,
    )
    def check(subject: Subject, **arguments: Any) -> Comparison:
        refused = subject.refuses(operation, **arguments)
        broken = operation.violation(operation.typed(arguments)) or "a solvable case"
        got = "a domain error" if refused else "no domain error"
        return Comparison(got, f"a domain error (the domain has {broken})", float(not refused))


def _read_frozen(id: str, operation: Operation) -> Iterable[Case]:
    for row in frozen.read(id):
        known = {
            "_answer": json_values.decode_digits(row.answer),
            "_sensitivity": oracle.Sensitivity(row.input_sensitivity, row.constant_sensitivity),
        }
        yield Case(operation.typed(json_values.decode_arguments(row.args)), row.exposes, known)


def _conditioned(got: Any, expected: Any, sensitivity: oracle.Sensitivity) -> Comparison:
    allowance = max(_ROUNDING * sensitivity.inputs, _CONSTANTS * sensitivity.constants, UNDERFLOW)
    size = max(norm(expected), allowance)
    return Comparison(
        got,
        expected,
        norm(np.subtract(got, expected)) / size,
        floor=allowance / size,
        rounding=max(_BEST_ERROR, max(_BEST_ROUNDING * sensitivity.inputs, UNDERFLOW) / size),
    )
