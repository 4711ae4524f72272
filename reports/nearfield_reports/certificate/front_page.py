"""The start of a certificate: what was decided and why, and only then who, where and when."""

import math
from collections import Counter

from . import wording
from .blocks import Banner, Block, Fields, Heading, Notice, Paragraph, Signature, Table
from .fields import FIELDS
from .record import BEST_TO_WORST, Certificate, Finding, FindingKind, Measurement, Result, worst

_URGENCY: tuple[FindingKind, ...] = ("fault", "doubt", "warning")
# A longer cell would leave the names in the summary no room, unless its column wraps.
_SHORT_CELL = 13  # characters


def front_page(certificate: Certificate) -> list[Block]:
    """The verdict, the decisive result and every finding but the notes. Then the rest."""
    fields = certificate.fields
    findings = _findings(certificate)
    body: list[Block] = [_banner(certificate, list(findings))]
    marks = [Notice("SIMULATED", wording.SIMULATED, urgent=True)] * certificate.simulated
    marks += [Notice("DRAFT", wording.draft(certificate), urgent=True)] * bool(certificate.missing)
    notices = list(findings.values())
    first_to_fix = wording.first_to_fix(certificate)
    # The marks also head every page, so the first thing to fix may stand before them.
    body += [*notices[:1], *marks, *notices[1:]] if first_to_fix else [*marks, *notices]
    if wording.has_opinions(certificate):
        body.append(Paragraph(wording.OPINIONS, small=True))
    body += [Heading("Summary", 2), _summary(certificate)]
    rows = [
        (field.label, fields[field.name])
        for field in FIELDS
        if field.name in fields and field.name not in ("id", "title", "authorised_by")
    ]
    body += [Fields(rows)] if rows else []
    signatory = fields.get("authorised_by")
    signature = Signature(f"Authorised by {signatory}" if signatory else "Not yet authorised")
    return [*body, Paragraph(wording.SCOPE, small=True), signature]


def notice(finding: Finding, label: str = "", anchor: str = "") -> Notice:
    """A finding, with its opinion set apart from its fact."""
    urgent = finding.kind in ("fault", "doubt")
    return Notice(label or wording.label(finding), finding.fact, urgent, anchor, finding.opinion)


def _findings(certificate: Certificate) -> dict[Finding, Notice]:
    """The most urgent come first. One that several measurements share is listed once."""
    sections: dict[Finding, list[str]] = {finding: [] for finding in certificate.findings}
    for number, measurement in enumerate(certificate.measurements, 1):
        for finding in dict.fromkeys(measurement.findings):
            sections.setdefault(finding, []).append(str(number))
    first = wording.first_to_fix(certificate)
    listed = [finding for finding in sections if finding.kind in _URGENCY]
    notices = {}
    for finding in sorted(listed, key=lambda found: (found != first, _URGENCY.index(found.kind))):
        label, numbers = wording.label(finding), sections[finding]
        if numbers and len(certificate.measurements) > 1:
            label += f" in section{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
        if finding == first:
            notices[finding] = notice(finding, f"First to fix. {label}", "first-fix")
        else:
            notices[finding] = notice(finding, label)
    return notices


def _banner(certificate: Certificate, findings: list[Finding]) -> Banner:
    details = [_decisive(certificate)]
    if len(findings) > 1:
        counts = Counter(finding.kind for finding in findings)
        listed = (f"{n} {kind}{'s' * (n > 1)}" for kind in _URGENCY if (n := counts[kind]))
        details.append(f"Findings, all listed below: {', '.join(listed)}.")
    verdict = certificate.verdict
    meaning = wording.meaning(certificate)
    return Banner(verdict, wording.VERDICTS[verdict], meaning, list(filter(None, details)))


def _decisive(certificate: Certificate) -> str:
    """The worst result of the measurements that set the verdict. Empty if none has a limit."""
    candidates = [
        (
            (measurement.verdict == certificate.verdict, BEST_TO_WORST.index(result.verdict)),
            -_room(result),
            f"{number}.{part}",
            result,
        )
        for number, measurement in enumerate(certificate.measurements, 1)
        for part, result in enumerate(measurement.results, 1)
        if result.verdict
    ]
    if not candidates:
        return ""
    *_, section, result = max(candidates, key=lambda candidate: candidate[:2])
    # Otherwise a finding decides, and this result must not seem to.
    role = "Decisive" if result.verdict == certificate.verdict else "Least favourable"
    return f"{role} result ({section}): {wording.at_deciding_point(result)}."


def _room(result: Result) -> float:
    """How far the deciding point lies inside its nearer limit, as a multiple of U."""
    point = result.deciding_point
    value = result.value[point]
    limits = [(side[point], sign) for side, sign in ((result.lower, 1), (result.upper, -1)) if side]
    room, limit = min(((sign * (value - limit), limit) for limit, sign in limits), default=(0, 0))
    yardstick = result.expanded[point] if result.expanded else abs(limit)
    return room / yardstick if yardstick else math.copysign(math.inf, room)


def _summary(certificate: Certificate) -> Table:
    rows = [
        row
        for number, measurement in enumerate(certificate.measurements, 1)
        for row in _summary_rows(number, measurement)
    ]
    caption = "Each result at its least favourable point or, without a tolerance, at its largest."
    results = [result for item in certificate.measurements for result in item.results]
    if any(result.interval_low for result in results):
        caption += " An interval is from Monte Carlo trials, and any decision rests on it."
    long = [c for c in (1, 3, 4) if any(len(row[c]) > _SHORT_CELL for row in rows)]
    head = ["Quantity", "Point", "Result", "Tolerance", "Decision"]
    return Table(head, rows, "lrrrl", caption, wide=(0, *long), may_break=True)


def _summary_rows(number: int, measurement: Measurement) -> list[list[str]]:
    """One row for each result, and one more where a finding overrules them."""
    rows = [
        [
            f"{number}.{part} {result.title}",
            wording.point(result.axis, point := result.deciding_point),
            wording.measured(result, point, "\n")
            + ("\ndeviation " + wording.decided(result, point, "\n") if result.nominal else ""),
            wording.limits(result, point, "\n"),
            wording.VERDICTS[result.verdict] if result.verdict else "reported only",
        ]
        for part, result in enumerate(measurement.results, 1)
    ]
    verdicts = [result.verdict for result in measurement.results if result.verdict]
    if not verdicts or worst(verdicts) != measurement.verdict:
        whole = f"{number}. {measurement.title}, as a whole"
        rows.append([whole, "", f"see section {number}", "", wording.VERDICTS[measurement.verdict]])
    return rows
