"""What a certificate says, in order. The HTML page and the PDF both set these same blocks."""

import math
from bisect import bisect_left
from typing import Literal

from msgspec import Struct

from ..plots import Plot
from . import wording
from .fields import FIELDS
from .figures import for_print, result_plots
from .numbers import rounded, scale, two_figures, typeset, with_uncertainty
from .record import Budget, Certificate, Finding, Measurement, Result, Verdict, worst

# Up to this many points are all printed. Of more, a dozen are, and the XML holds the rest.
_ALL_ROWS = 30
_SOME_ROWS = 11


class Heading(Struct, tag="heading"):
    text: str
    level: Literal[1, 2] = 1
    new_page: bool = False


class Paragraph(Struct, tag="paragraph"):
    text: str
    small: bool = False


class Notice(Struct, tag="notice"):
    """A labelled remark, such as a finding."""

    label: str
    text: str
    urgent: bool = False
    anchor: str = ""


class Banner(Struct, tag="banner"):
    verdict: Verdict
    label: str
    text: str


class Fields(Struct, tag="fields"):
    rows: list[tuple[str, str]]


class Table(Struct, tag="table"):
    """`align` has a letter for each column: l for text, r for numbers, c for code.

    On paper the `wide` columns share the spare width, and the others take what they need.
    """

    head: list[str]
    rows: list[list[str]]
    align: str
    caption: str = ""
    marked: int | None = None
    wide: tuple[int, ...] = (0,)


class Figure(Struct, tag="figure"):
    plot: Plot


class Signature(Struct, tag="signature"):
    name: str


Block = Heading | Paragraph | Notice | Banner | Fields | Table | Figure | Signature


def blocks(certificate: Certificate) -> list[Block]:
    """The body of the certificate, from the verdict to the software's own check."""
    body = _front_page(certificate)
    for number, measurement in enumerate(certificate.measurements, 1):
        body += _measurement(number, measurement)
    return body + _provenance(certificate)


def _front_page(certificate: Certificate) -> list[Block]:
    verdict, fields = certificate.verdict, certificate.fields
    body: list[Block] = [Banner(verdict, wording.VERDICTS[verdict], wording.MEANINGS[verdict])]
    if first := wording.first_to_fix(certificate):
        body.append(Notice("First to fix", first.text, urgent=True, anchor="first-fix"))
    if certificate.simulated:
        body.append(Notice("SIMULATED", wording.SIMULATED, urgent=True))
    if certificate.missing:
        body.append(Notice("DRAFT", wording.draft(certificate), urgent=True))
    rows = [
        (field.label, fields[field.name])
        for field in FIELDS
        if field.name in fields and field.name not in ("id", "title", "authorised_by")
    ]
    summary = [
        row
        for number, measurement in enumerate(certificate.measurements, 1)
        for row in _summary_rows(number, measurement)
    ]
    body += [Fields(rows)] if rows else []
    signatory = fields.get("authorised_by")
    signature = Signature(f"Authorised by {signatory}" if signatory else "Not yet authorised")
    body += [Paragraph(wording.SCOPE, small=True), signature]
    if summary:
        caption = (
            "Each result at its least favourable point or, without a tolerance, at its largest."
        )
        long = any(len(row[-1]) > 16 for row in summary)  # it would leave the names no room
        head = ["Quantity", "Point", "Result", "Tolerance", "Decision"]
        body += [
            Heading("Summary", 2),
            Table(head, summary, "lrrrl", caption, wide=(0, 4) if long else (0,)),
        ]
    return body


def _summary_rows(number: int, measurement: Measurement) -> list[list[str]]:
    """One row for each result, and one more where a finding overrules them."""
    rows = [
        [
            f"{number}.{part} {result.title}",
            wording.point(result.axis, point := result.deciding_point),
            wording.measured(result, point)
            + (f"\ndeviation {wording.decided(result, point)}" if result.nominal else ""),
            wording.limits(result, point),
            wording.VERDICTS[result.verdict] if result.verdict else "reported only",
        ]
        for part, result in enumerate(measurement.results, 1)
    ]
    verdicts = [result.verdict for result in measurement.results if result.verdict]
    if not verdicts or worst(verdicts) != measurement.verdict:
        whole = f"{number}. {measurement.title}, as a whole"
        rows.append([whole, "", f"see section {number}", "", wording.VERDICTS[measurement.verdict]])
    return rows


def _measurement(number: int, measurement: Measurement) -> list[Block]:
    settings = "\n".join(
        f"{name.replace('_', ' ')}: {value}" for name, value in measurement.settings.items()
    )
    rows = [
        ("Decision", wording.VERDICTS[measurement.verdict]),
        ("Method", f"{measurement.method} (Procedure {measurement.procedure}.)"),
        ("Settings", settings),
    ]
    if any(result.budget for result in measurement.results):
        rows += [
            ("Specification", measurement.specification or "The limits among the settings above."),
            ("Decision rule", wording.rule(measurement)),
            ("Uncertainty", wording.coverage(measurement)),
        ]
    body: list[Block] = [Heading(f"{number}. {measurement.title}", 1, number == 1), Fields(rows)]
    body += map(_notice, measurement.findings)
    body += [Figure(for_print(plot)) for plot in measurement.plots]
    for part, result in enumerate(measurement.results, 1):
        decision = wording.VERDICTS[result.verdict] if result.verdict else "reported only"
        body.append(Heading(f"{number}.{part} {result.title}: {decision}", 2))
        body += map(Figure, result_plots(result, measurement.guard_factor))
        body.append(_points(result))
        if result.budget:
            body += _budget(result, result.budget)
        if result.comparisons:
            body.append(_comparisons(result))
    return body


def _notice(finding: Finding) -> Notice:
    return Notice(wording.FINDINGS[finding.kind], finding.text, finding.kind in ("fault", "doubt"))


def _shown(result: Result) -> list[int]:
    """Points spread evenly along the axis, logarithmically if it spans decades."""
    count, values = len(result.axis), result.axis.values
    if count <= _ALL_ROWS:
        return list(range(count))
    shares = [step / (_SOME_ROWS - 1) for step in range(_SOME_ROWS)]
    spread = {round(share * (count - 1)) for share in shares}
    if result.axis.unit == "Hz" and values[-1] > 60 * values[0] > 0:
        targets = (values[0] * (values[-1] / values[0]) ** share for share in shares)
        spread = {min(bisect_left(values, target), count - 1) for target in targets}
    return sorted({*spread, result.deciding_point})


def _points(result: Result) -> Table:
    shown = _shown(result)
    names = [wording.point(result.axis, index) for index in shown]
    if result.axis.labels and len(result.axis) > 1:
        names = [f"{index + 1}. {name}" for index, name in zip(shown, names, strict=True)]
    columns = [(result.axis.name, names)]

    def add(name: str, unit: str, values: list[float], expanded: list[float], *more: str) -> None:
        size = scale(max(abs(values[index]) for index in shown), unit)
        widths = [expanded[index] / size.factor if expanded else None for index in shown]
        for heading, numbers in ((name, values), *((other, result.nominal) for other in more)):
            cells = [
                rounded(numbers[i] / size.factor, u) for i, u in zip(shown, widths, strict=True)
            ]
            columns.append((f"{heading}\n{size.unit}", cells))
            if expanded and heading == name:
                columns.append((f"U\n{size.unit}", [two_figures(u or 0.0) for u in widths]))

    nominal = ["Nominal"] if result.nominal else []
    add("Measured", result.measured_unit, result.measured, result.measured_expanded, *nominal)
    if result.nominal:
        add("Deviation", result.unit, result.value, result.expanded)
    caption = []
    if result.budget:
        factors = [result.coverage_factor[i] for i in shown]
        factors += [result.measured_coverage_factor[i] for i in shown]
        low, high = f"{min(factors):.2f}", f"{max(factors):.2f}"
        caption.append(f"k = {low}." if low == high else f"k is from {low} to {high}.")
    if result.verdict:
        limits = [wording.limits(result, index) for index in shown]
        if len(set(limits)) > 1:
            columns.append(("Tolerance", limits))
        else:
            caption.insert(0, f"Tolerance: {limits[0]}.")
    if result.decisions:
        chances = [_percent(result.conformance_probability[index]) for index in shown]
        decisions = [wording.VERDICTS[result.decisions[index]].lower() for index in shown]
        columns += [("P\n%", chances), ("Decision", decisions)]
        passed = result.decisions.count("pass")
        caption.append("P is the probability of conformance (JCGM 106).")
        caption += [f"{passed} of {len(result.axis)} points pass."] * (len(result.axis) > 1)
    if len(shown) < len(result.axis):
        caption.append(f"{len(shown)} points are shown; the XML certificate holds all.")
    marked = shown.index(result.deciding_point) if len(shown) > 1 else None
    if marked is not None:
        caption.append(f"The {'least favourable' if result.verdict else 'largest'} is in bold.")
    rows = [list(row) for row in zip(*(cells for _, cells in columns), strict=True)]
    align = "l" + "r" * (len(columns) - 2) + ("l" if result.decisions else "r")
    head = [name.strip() for name, _ in columns]
    wide = tuple(range(len(head))) if len(head) < 6 else (0,)
    return Table(head, rows, align, " ".join(caption), marked, wide)


def _percent(probability: float) -> str:
    if probability > 0.999:
        return "> 99.9"
    return "< 0.1" if probability < 0.001 else f"{100 * probability:.1f}"


def _dof(dof: float | None) -> str:
    return "\u221e" if dof is None or dof > 1e5 else str(math.floor(dof + 1e-6))


def _budget(result: Result, budget: Budget) -> list[Block]:
    size = scale(budget.expanded, result.unit)
    rows = [
        [
            line.source
            + (f"\nacts on {line.applies_to}" if line.applies_to != result.name else ""),
            f"{line.type}, {line.distribution}\n{line.stated}".strip(),
            f"{two_figures(line.standard)} {typeset(line.unit)}".strip(),
            f"{line.sensitivity / size.factor:.3g}"
            if line.contribution > 1e-6 * budget.standard
            else "0",
            rounded(line.contribution / size.factor, budget.standard / size.factor / 10),
            _dof(line.dof),
        ]
        for line in budget.contributions
    ]
    standard, expanded = (two_figures(u / size.factor) for u in (budget.standard, budget.expanded))
    rows.append(["Combined", "", "", "", standard, _dof(budget.dof)])
    rows.append(["Expanded, U", f"k = {budget.coverage_factor:.2f}", "", "", expanded, ""])
    subject = "deviation" if result.nominal else "measured value"
    where = wording.place(result.axis, result.deciding_point)
    caption = [f"Uncertainty budget of the {subject} {where}".strip() + "."]
    caption += [
        f"{pair.first} and {pair.second} are correlated by {pair.coefficient:.3f}."
        for pair in budget.correlations
    ]
    if check := budget.monte_carlo:
        value, width = result.value[result.deciding_point], budget.expanded
        low, high, start, end = (
            rounded(number / size.factor, width / size.factor)
            for number in (check.low, check.high, value - width, value + width)
        )
        caption.append(
            f"Monte Carlo check (JCGM 101, {check.trials} trials): {low} to {high} {size.unit}, "
            f"against {start} to {end} {size.unit} from this budget, which "
            + ("it supports." if check.agrees else "is too narrow.")
        )
    contribution = f"Contribution\n{size.unit}".strip()
    head = [
        "Source",
        "Evaluation",
        "Standard\nuncertainty",
        "Sensitivity",
        contribution,
        "Degrees of\nfreedom",
    ]
    return [Table(head, rows, "llrrrr", " ".join(caption), len(rows) - 1, wide=(0, 1))]


def _comparisons(result: Result) -> Table:
    rows = [
        [
            other.source,
            wording.point(result.axis, other.point),
            wording.measured(result, other.point),
            with_uncertainty(other.value, other.expanded, result.measured_unit),
            f"{other.en:.2f}",
        ]
        for other in result.comparisons
    ]
    caption = "Independent results agree if En is from -1 to 1 (ISO 13528)."
    return Table(["Compared with", "Point", "Here", "There", "En"], rows, "lrrrr", caption)


def _provenance(certificate: Certificate) -> list[Block]:
    files = [
        [source.path + " (simulated)" * source.simulated, source.sha256]
        for source in certificate.inputs
    ]
    software = certificate.software
    libraries = ", ".join(f"{name} {version}" for name, version in software.libraries.items())
    caption = "The command nearfield verify recomputes this certificate from these files."
    body: list[Block] = [
        Heading("Inputs and software"),
        Table(["File", "SHA-256"], files, "lc", caption),
        Paragraph(
            f"Computed by nearfield-conformance {software.version} at {certificate.created}, "
            f"with {libraries}."
        ),
    ]
    checks = [
        [c.operation, ", ".join(c.requirements), str(c.cases), "pass" if c.passed else "FAIL"]
        for c in software.checks
    ]
    if checks:
        caption = "The software's check, in this run, of each operation that the procedures use."
        head = ["Operation", "Requirements", "Cases", "Outcome"]
        body.append(Table(head, checks, "llrl", caption, wide=(1,)))
    else:
        body.append(Paragraph("These procedures use none of the library's field computations."))
    return [*body, *map(_notice, certificate.findings)]
