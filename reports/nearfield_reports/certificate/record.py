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
FindingKind = Literal["fault", "doubt", "warning", "note"]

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

    `text` is the whole finding. `opinion` repeats its end, where that is advice or a likely cause
    and not a fact (ISO/IEC 17025:2017, 7.8.7).
    """

    kind: FindingKind
    text: str
    opinion: str = ""

    @classmethod
    def of(cls, kind: FindingKind, fact: str, opinion: str) -> "Finding":
        """What was found, followed by advice or a likely cause. Either may be empty."""
        return cls(kind, f"{fact} {opinion}".strip(), opinion)

    @property
    def fact(self) -> str:
        """The text without the opinion."""
        return self.text.removesuffix(self.opinion).strip()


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
    """The probabilistically symmetric interval of the trials, and whether first order holds it.

    `enough_trials` says whether their number meets JCGM 101, 7.2.2.
    """

    trials: int
    low: float
    high: float
    agrees: bool
    enough_trials: bool = False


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

    Where Monte Carlo trials show that the first-order interval is too narrow, `interval_low` and
    `interval_high` hold the interval of `value` on which the decision rests. Each expanded
    uncertainty is then the distance to the further end of its interval.

    `stated_limits` gives the limits in the plan's own words and unit, where it states them.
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
    interval_low: list[float] = []
    interval_high: list[float] = []
    stated_limits: str = ""

    def interval(self, point: int) -> tuple[float, float]:
        """The coverage interval of `value` at one point. The result must have a budget."""
        if self.interval_low:
            return self.interval_low[point], self.interval_high[point]
        return self.value[point] - self.expanded[point], self.value[point] + self.expanded[point]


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
    """What computed the results. `fingerprint` tells apart two states of one version's code."""

    version: str
    libraries: dict[str, str]
    checks: list[OperationCheck]
    fingerprint: str = ""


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
