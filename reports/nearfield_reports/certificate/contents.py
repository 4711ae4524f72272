"""What a certificate says, in order.

`nearfield verify` holds the documents of earlier releases against these blocks. So for a record
that an earlier release could write, only captions and the banner may be freely reworded.
"""

from . import tables, wording
from .blocks import Block, Fields, Figure, Heading, Paragraph, Table
from .figures import for_print, result_plots
from .front_page import front_page, notice
from .record import Certificate, Measurement


def blocks(certificate: Certificate) -> list[Block]:
    """The body of the certificate, from the verdict to the software's own check."""
    body = front_page(certificate)
    for number, measurement in enumerate(certificate.measurements, 1):
        body += _measurement(number, measurement)
    return body + _provenance(certificate)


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
    body += map(notice, measurement.findings)
    body += [Figure(for_print(plot)) for plot in measurement.plots]
    for part, result in enumerate(measurement.results, 1):
        decision = wording.VERDICTS[result.verdict] if result.verdict else "reported only"
        body.append(Heading(f"{number}.{part} {result.title}: {decision}", 2))
        body += map(Figure, result_plots(result, measurement.guard_factor))
        body.append(tables.points(result))
        if result.budget:
            body.append(tables.budget_lines(result, result.budget))
        if result.comparisons:
            body.append(tables.comparisons(result))
    return body


def _provenance(certificate: Certificate) -> list[Block]:
    files = [
        [source.path + " (simulated)" * source.simulated, source.sha256]
        for source in certificate.inputs
    ]
    software = certificate.software
    libraries = ", ".join(f"{name} {version}" for name, version in software.libraries.items())
    code = f" (code {software.fingerprint})" if software.fingerprint else ""
    caption = "The command nearfield verify recomputes this certificate from these files."
    body: list[Block] = [
        Heading("Inputs and software"),
        Table(["File", "SHA-256"], files, "lc", caption),
        Paragraph(
            f"Computed by nearfield-conformance {software.version}{code} at {certificate.created}, "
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
    return [*body, *map(notice, certificate.findings)]
