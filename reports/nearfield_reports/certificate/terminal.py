"""A certificate in a few lines of plain text."""

from . import wording
from .numbers import plain
from .record import Certificate, Result


def summary(certificate: Certificate) -> str:
    """Each result at its deciding point, the findings, and last the verdict."""
    lines = []
    for number, measurement in enumerate(certificate.measurements, 1):
        lines.append(f"{number}. {measurement.title}: {wording.VERDICTS[measurement.verdict]}")
        lines += [f"   {_line(result)}" for result in measurement.results]
        lines += [f"   {wording.FINDINGS[f.kind]}: {f.text}" for f in measurement.findings]
    lines += [f"{wording.FINDINGS[f.kind]}: {f.text}" for f in certificate.findings]
    if certificate.missing:
        lines.append(f"A draft, since [certificate] lacks: {', '.join(certificate.missing)}")
    lines.append(f"{certificate.fields['id']}: {wording.stamped_verdict(certificate)}")
    return plain("\n".join(lines))


def _line(result: Result) -> str:
    index = result.deciding_point
    where = wording.place(result.axis, index)
    parts = [f"{result.title} {wording.measured(result, index)} {where}".strip()]
    if result.nominal:
        parts.append(f"deviation {wording.decided(result, index)}")
    if result.verdict:
        parts.append(f"allowed {wording.limits(result, index)}: {wording.VERDICTS[result.verdict]}")
    return ", ".join(parts)
