"""The sentences that every view of a certificate shares."""

from .fields import BY_NAME
from .numbers import prefixed, scale, with_uncertainty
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
FINDINGS = {"fault": "Likely fault", "doubt": "Undecided", "warning": "Warning", "note": "Note"}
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


def draft(certificate: Certificate) -> str:
    """Why the document is a draft."""
    missing = ", ".join(BY_NAME[name].label.lower() for name in certificate.missing)
    return f"Not for issue. These fields of ISO/IEC 17025:2017, 7.8, are missing: {missing}."


def first_to_fix(certificate: Certificate) -> Finding | None:
    """The most urgent finding, where the verdict is not a pass."""
    deciding = [item for item in certificate.measurements if item.verdict == certificate.verdict]
    findings = [finding for finding in certificate.findings if finding.kind == "doubt"]
    findings += [finding for item in deciding for finding in item.findings]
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


def measured(result: Result, index: int) -> str:
    """The measured value at one point, with U where there is a budget."""
    expanded = result.measured_expanded[index] if result.budget else None
    return with_uncertainty(result.measured[index], expanded, result.measured_unit)


def decided(result: Result, index: int) -> str:
    """The value that the limits bound, with U where there is a budget."""
    expanded = result.expanded[index] if result.budget else None
    return with_uncertainty(result.value[index], expanded, result.unit)


def limits(result: Result, index: int) -> str:
    """The tolerance at one point."""
    lower, upper = (
        prefixed(limit[index], result.unit, 5) if limit else ""
        for limit in (result.lower, result.upper)
    )
    if lower and upper:
        return f"\u00b1{upper}" if lower == f"-{upper}" else f"{lower} to {upper}"
    return f"at least {lower}" if lower else f"at most {upper}" if upper else "none"


def rule(measurement: Measurement) -> str:
    """The decision rule in full (ISO/IEC 17025:2017, 7.8.6.2)."""
    factor = "" if measurement.guard_factor == 1 else f"{measurement.guard_factor:g} "
    guard = f"the guard band w = {factor}U"
    return {
        "simple": "Simple acceptance, following ILAC-G8:09/2019, 4.2.1. A result passes if it is "
        "within the tolerance. At the limit, the risk of a false acceptance is 50 %.",
        "guarded": "Binary statement with a guard band, following ILAC-G8:09/2019, 4.2.2. A result "
        f"passes if it is within the tolerance by {guard}, and fails otherwise.",
        "non-binary": "Non-binary statement with a guard band, following ILAC-G8:09/2019, 4.2.3. "
        f"A result passes if it is within the tolerance by {guard}, and fails if it is outside "
        "by more than w. In between, it passes or fails conditionally.",
    }[measurement.decision_rule] + " A result exactly on a boundary takes the better decision."


def coverage(measurement: Measurement) -> str:
    """What U means."""
    return (
        "U is the standard uncertainty times the coverage factor k, following JCGM 100:2008. "
        "k is Student's t for the effective degrees of freedom and a coverage probability of "
        f"{100 * measurement.coverage_probability:.4g} %."
    )
