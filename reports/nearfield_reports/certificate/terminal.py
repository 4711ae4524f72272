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
        lines += [f"   {wording.label(f)}: {wording.marked(f)}" for f in measurement.findings]
    lines += [f"{wording.label(f)}: {wording.marked(f)}" for f in certificate.findings]
    if wording.has_opinions(certificate):
        lines.append(wording.OPINIONS)
    if certificate.missing:
        lines.append(f"A draft, since [certificate] lacks: {', '.join(certificate.missing)}")
    lines.append(f"{certificate.fields['id']}: {wording.stamped_verdict(certificate)}")
    return plain("\n".join(lines))


def _line(result: Result) -> str:
    line = wording.at_deciding_point(result)
    return f"{line}: {wording.VERDICTS[result.verdict]}" if result.verdict else line
