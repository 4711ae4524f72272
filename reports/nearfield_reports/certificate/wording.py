"""The sentences that every view of a certificate shares."""

import re

from .fields import BY_NAME
from .numbers import prefixed, scale, typeset, with_interval, with_uncertainty
from .record import Axis, Certificate, Finding, Measurement, Result, Verdict

VERDICTS: dict[Verdict, str] = {
    "pass": "PASS",
    "conditional-pass": "CONDITIONAL PASS",
    "no-statement": "NO CONFORMITY STATEMENT",
    "conditional-fail": "CONDITIONAL FAIL",
    "fail": "FAIL",
}
MEANINGS: dict[Verdict, str] = {
    "pass": "Every decided result is accepted under the stated decision rule.",
    "conditional-pass": "Every result is within its tolerance, but at least one by less than the "
    "guard band.",
    "no-statement": "The results are reported, but conformity could not be decided.",
    "conditional-fail": "At least one result is outside its tolerance, but by no more than the "
    "guard band.",
    "fail": "At least one result is rejected under the stated decision rule.",
}
FINDINGS = {"fault": "Fault", "doubt": "Undecided", "warning": "Warning", "note": "Note"}
OPINIONS = (
    'What follows the word "Opinion" is advice or a likely cause, and no measured result (ISO/IEC '
    "17025:2017, 7.8.7). The software infers it from the recordings, the plan and the procedure's "
    "model, without any inspection of the item."
)
OF_NOMINAL = " of nominal"
SIMULATED = (
    "This document rests on simulated data, not on recordings of an instrument. "
    "It certifies no real item."
)
SCOPE = (
    "The results relate only to the item named here, as it was when measured, and only to the "
    "points measured. The content follows ISO/IEC 17025:2017, 7.8; this document is no evidence "
    "of accreditation. It may be reproduced only in full."
)


def title(certificate: Certificate) -> str:
    """The document's title."""
    return certificate.fields.get("title", "Certificate of calibration")


def marks(certificate: Certificate) -> list[str]:
    """What every page is stamped with."""
    return ["SIMULATED"] * certificate.simulated + ["DRAFT"] * bool(certificate.missing)


def stamped_verdict(certificate: Certificate) -> str:
    """Such as "PASS [DRAFT]"."""
    return VERDICTS[certificate.verdict] + "".join(f" [{mark}]" for mark in marks(certificate))


def meaning(certificate: Certificate) -> str:
    """What the verdict means for this certificate."""
    results = [result for item in certificate.measurements for result in item.results]
    if certificate.verdict == "fail" and all(result.verdict != "fail" for result in results):
        return "The recordings show a fault, which fails the item whatever its results."
    if certificate.verdict == "no-statement" and not results:
        return "No result was obtained, so conformity could not be decided."
    return MEANINGS[certificate.verdict]


def label(finding: Finding) -> str:
    """What stands before a finding. A fault that is all opinion is only a likely one."""
    inferred = finding.kind == "fault" and not finding.fact
    return "Likely fault" if inferred else FINDINGS[finding.kind]


def marked(finding: Finding) -> str:
    """A finding's text, with its opinion marked as one."""
    return f"{finding.fact} Opinion: {finding.opinion}".strip() if finding.opinion else finding.text


def has_opinions(certificate: Certificate) -> bool:
    """Whether `OPINIONS`, their basis, must be stated."""
    findings = [finding for item in certificate.measurements for finding in item.findings]
    return any(finding.opinion for finding in (*certificate.findings, *findings))


def draft(certificate: Certificate) -> str:
    """Why the document is a draft."""
    missing = ", ".join(BY_NAME[name].label.lower() for name in certificate.missing)
    return f"Not for issue. These fields of ISO/IEC 17025:2017, 7.8, are missing: {missing}."


def first_to_fix(certificate: Certificate) -> Finding | None:
    """The most urgent finding, where the verdict is not a pass."""
    deciding = [item for item in certificate.measurements if item.verdict == certificate.verdict]
    findings = [finding for finding in certificate.findings if finding.kind == "doubt"]
    findings += [finding for item in deciding for finding in item.findings]
    findings = [finding for finding in findings if finding.kind != "note"]
    return findings[0] if findings and certificate.verdict != "pass" else None


def point(axis: Axis, index: int) -> str:
    """One point of an axis, such as "10 MHz"."""
    if axis.labels:
        return axis.labels[index]
    if not axis.values[index]:  # "0 mm" among millimetres, not "0 m"
        return f"0 {scale(max(map(abs, axis.values)), axis.unit).unit}".strip()
    return prefixed(axis.values[index], axis.unit)


def place(axis: Axis, index: int) -> str:
    """Such as "at 10 MHz". Empty for a single value with only a label."""
    if axis.labels:
        return f"for {axis.labels[index]}" if len(axis) > 1 else ""
    return f"at {point(axis, index)}"


def percent_of(result: Result) -> str:
    """What follows a deviation that is relative, to say what it is a percentage of."""
    relative = result.nominal and result.unit == "%" and result.measured_unit != "%"
    return OF_NOMINAL if relative else ""


def measured(result: Result, index: int, gap: str = " ") -> str:
    """The measured value at one point, with U or its interval where there is a budget."""
    if result.interval_low and not result.nominal:
        return decided(result, index, gap)
    expanded = result.measured_expanded[index] if result.budget else None
    return with_uncertainty(result.measured[index], expanded, result.measured_unit)


def decided(result: Result, index: int, gap: str = " ") -> str:
    """The value that the limits bound, with U or, after `gap`, its interval."""
    if result.interval_low:
        value, interval = with_interval(result.value[index], *result.interval(index), result.unit)
        return f"{value}{percent_of(result)}{gap}(interval {interval})"
    expanded = result.expanded[index] if result.budget else None
    return with_uncertainty(result.value[index], expanded, result.unit) + percent_of(result)


def limits(result: Result, index: int, gap: str = " ") -> str:
    """The tolerance at one point, as the plan states it.

    Where that cannot be compared with the result, it follows after `gap` in the result's unit.
    """
    stated = result.stated_limits
    if not stated:
        return _converted_limits(result, index, digits=5)
    # A number, then the result's unit with any prefix, and nothing that makes another unit of it.
    unit = f"[pnu\u00b5mkMG]?{re.escape(result.unit)}(?![\\w/(^])" if result.unit else "$"
    constant = len(set(result.lower)) < 2 and len(set(result.upper)) < 2
    if constant and re.search(rf"\d\s*{unit}", stated):
        return typeset(stated)
    return f"{typeset(stated)}{gap}({_converted_limits(result, index, digits=3)})"


def _converted_limits(result: Result, index: int, digits: int) -> str:
    lower, upper = (
        prefixed(limit[index], result.unit, digits) if limit else ""
        for limit in (result.lower, result.upper)
    )
    if lower and upper:
        return f"\u00b1{upper}" if lower == f"-{upper}" else f"{lower} to {upper}"
    return f"at least {lower}" if lower else f"at most {upper}" if upper else "none"


def at_deciding_point(result: Result) -> str:
    """A result in one line: its value and uncertainty, its point, and its limit."""
    index = result.deciding_point
    parts = [f"{result.title} {measured(result, index)} {place(result.axis, index)}".strip()]
    if result.nominal:
        parts.append(f"deviation {decided(result, index)}")
    if result.verdict:
        parts.append(f"allowed {limits(result, index)}")
    return ", ".join(parts)


def monte_carlo_interval(result: Result, trials: str = "") -> str:
    """Where a result's interval comes from, and what rests on it."""
    source = f"The interval is from Monte Carlo trials{f' ({trials})' if trials else ''}"
    return f"{source}, and the decision rests on it." if result.decisions else f"{source}."


def rule(measurement: Measurement) -> str:
    """The decision rule in full (ISO/IEC 17025:2017, 7.8.6.2)."""
    factor = "" if measurement.guard_factor == 1 else f"{measurement.guard_factor:g} "
    guard = f"the guard band w = {factor}U"
    text = {
        "simple": "Simple acceptance, following ILAC-G8:09/2019, 4.2.1. A result passes if it is "
        "within the tolerance. At the limit, the risk of a false acceptance is 50 %.",
        "guarded": "Binary statement with a guard band, following ILAC-G8:09/2019, 4.2.2. A result "
        f"passes if it is within the tolerance by {guard}, and fails otherwise.",
        "non-binary": "Non-binary statement with a guard band, following ILAC-G8:09/2019, 4.2.3. "
        f"A result passes if it is within the tolerance by {guard}, and fails if it is outside "
        "by more than w. In between, it passes or fails conditionally.",
    }[measurement.decision_rule] + " A result exactly on a boundary takes the better decision."
    sampled = any(result.interval_low and result.decisions for result in measurement.results)
    if sampled and measurement.decision_rule != "simple":
        text += (
            " Where a result has an interval, the decision rests on that: in place of U stands the "
            "distance from the result to the end of its interval that faces the limit."
        )
    return text


def coverage(measurement: Measurement) -> str:
    """What U means, and an interval where there is one."""
    text = (
        "U is the standard uncertainty times the coverage factor k, following JCGM 100:2008. "
        "k is Student's t for the effective degrees of freedom and a coverage probability of "
        f"{100 * measurement.coverage_probability:.4g} %."
    )
    if any(result.interval_low for result in measurement.results):
        text += (
            " Where first order does not suffice for a result, Monte Carlo trials of the same "
            "budget give its interval, for the same probability and no narrower than first order "
            "gives. Any U of such a result is the distance to the further end of its interval, "
            "and k is U over the trials' r.m.s. deviation."
        )
    return text
