"""The record that `nearfield certify` writes. Every document derives from it.

Numbers are unrounded, in the unit named beside them. Infinite degrees of freedom are `None`.
"""

from collections.abc import Iterable
from typing import Any, Literal, get_args

import msgspec
from msgspec import Struct

from ..plots import Plot

# From the best to the worst.
Verdict = Literal["pass", "conditional-pass", "no-statement", "conditional-fail", "fail"]
Rule = Literal["simple", "guarded", "non-binary"]

# Near the start of every file that `certify` writes, so that it never replaces another.
GENERATOR = "nearfield-conformance certify"

BEST_TO_WORST: tuple[Verdict, ...] = get_args(Verdict)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The worst of the verdicts. With none, nothing was decided."""
    return max(verdicts, key=BEST_TO_WORST.index, default="no-statement")


class Finding(Struct, frozen=True):
    """A sentence for the reader.

    A `fault` names what is probably wrong with the hardware, and a `doubt` is a reason that a
    pass is withheld. A `warning` or a `note` changes no verdict.
    """

    kind: Literal["fault", "doubt", "warning", "note"]
    text: str


class Axis(Struct, frozen=True):
    """Where a quantity was measured: at numbers with a unit, or at labels."""

    name: str
    unit: str = ""
    values: list[float] = []
    labels: list[str] = []

    def __len__(self) -> int:
        return len(self.values or self.labels)


class Contribution(Struct, frozen=True):
    """One line of a budget. `standard` is in `unit`, `contribution` in the result's unit."""

    source: str
    type: Literal["A", "B"]
    distribution: str
    stated: str
    applies_to: str
    standard: float
    unit: str
    sensitivity: float
    contribution: float
    dof: float | None


class Correlation(Struct, frozen=True):
    """The correlation coefficient of two lines of a budget."""

    first: str
    second: str
    coefficient: float


class MonteCarlo(Struct, frozen=True):
    """The probabilistically symmetric coverage interval of JCGM 101, 7.7."""

    trials: int
    low: float
    high: float
    agrees: bool


class Budget(Struct, frozen=True):
    """The budget of the decided value at the deciding point."""

    contributions: list[Contribution]
    correlations: list[Correlation]
    standard: float
    dof: float | None
    coverage_factor: float
    expanded: float
    monte_carlo: MonteCarlo | None


class Comparison(Struct, frozen=True):
    """A measured value against another laboratory's, with En of ISO 13528."""

    source: str
    point: int
    value: float
    expanded: float
    en: float


class Result(Struct, frozen=True, kw_only=True):
    """One quantity. Each list has one entry for each point of `axis`, or is empty if unknown.

    `value` is what the limits bound: the deviation from `nominal` where there is one, and else
    the measured value itself. A quantity without limits is reported only, with no `verdict`.
    """

    name: str
    title: str
    axis: Axis
    measured_unit: str
    measured: list[float]
    measured_expanded: list[float]
    measured_coverage_factor: list[float]
    nominal: list[float]
    unit: str
    value: list[float]
    expanded: list[float]
    coverage_factor: list[float]
    lower: list[float]
    upper: list[float]
    decisions: list[Verdict]
    conformance_probability: list[float]
    deciding_point: int
    budget: Budget | None
    comparisons: list[Comparison]
    verdict: Verdict | None


class Measurement(Struct, frozen=True, kw_only=True):
    """One `[[measurement]]` of the plan, carried out."""

    procedure: str
    title: str
    method: str
    settings: dict[str, str]
    specification: str
    decision_rule: Rule
    guard_factor: float
    coverage_probability: float
    results: list[Result]
    findings: list[Finding]
    plots: list[Plot]
    verdict: Verdict


class Requirement(Struct, frozen=True):
    """A decided quantity, in the form that the record of `nearfield check` gives a requirement."""

    id: str
    operation: str
    evidence: Literal["measured", "simulated"]
    outcome: Literal["pass", "fail", "not-run"]
    cases: int
    verdict: Verdict


class Source(Struct, frozen=True):
    """An input file. `path` is relative to the plan's folder."""

    path: str
    sha256: str
    size: int
    simulated: bool


class OperationCheck(Struct, frozen=True):
    """The suite's own check of one library operation that the results rest on."""

    operation: str
    requirements: list[str]
    cases: int
    passed: bool


class Software(Struct, frozen=True):
    """What computed the results."""

    version: str
    libraries: dict[str, str]
    checks: list[OperationCheck]


class Certificate(Struct, frozen=True, kw_only=True):
    """The whole record.

    `fields` holds the plan's `[certificate]` table, and `missing` the report fields that it
    lacks, which make the document a draft. The first of `inputs` is the plan, and `plan` is its
    path from this record's folder. `documents` holds the SHA-256 of each document.
    """

    format: Literal[1]
    generator: str
    complete: bool
    verdict: Verdict
    requirements: list[Requirement]
    simulated: bool
    fields: dict[str, str]
    missing: list[str]
    created: str
    plan: str
    inputs: list[Source]
    software: Software
    findings: list[Finding]
    measurements: list[Measurement]
    documents: dict[str, str]


def encode(certificate: Certificate) -> bytes:
    """The contents of results.json."""
    data = msgspec.json.encode(certificate, enc_hook=lambda array: array.tolist())
    return msgspec.json.format(data, indent=1) + b"\n"


def decode(data: bytes) -> Certificate:
    """Read results.json. Raises `msgspec.DecodeError` if it is not a certificate's record."""
    return msgspec.json.decode(data, type=Certificate)


def schema() -> dict[str, Any]:
    """The JSON Schema of results.json."""
    return msgspec.json.schema(Certificate)
