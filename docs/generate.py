"""Renew the pages and schemas that derive from the code: python docs/generate.py"""

import json
from itertools import groupby
from pathlib import Path

from nearfield_conformance.commands._schemas import schemas
from nearfield_conformance.declare import catalogue, describing
from nearfield_conformance.declare.operation import Operation
from nearfield_reports.markdown import table
from nearfield_reports.record import FAMILIES

DOCS = Path(__file__).parent
_NOTICE = "<!-- Written by docs/generate.py. Change the code, not this page. -->"
_PAPERS = {
    "Kanda": "M. Kanda, *An Electric and Magnetic Field Sensor for Simultaneous Electromagnetic "
    "Near-Field Measurements: Theory*, National Bureau of Standards.",
    "Sartori": "C. A. F. Sartori and others, *Calibration methods for a large loop antenna "
    "measurement system*, Compumag 2011, hal-00576833.",
    "Abou-Khousa": "M. A. Abou-Khousa and R. Zoughi, *Electric Field Measurement Using "
    "Multiple-Loaded Linear Scatterers*, Missouri S&T.",
    "Hirayama": "H. Hirayama, A. Goshima, N. Kikuma and K. Sakakibara, *A consideration on error "
    "of Poynting vector estimation with near-magnetic-field measurement*, Nagoya Institute of "
    "Technology.",
}


def files() -> dict[Path, str]:
    """Each generated file's content."""
    pages = {"operations": _operations(), "requirements": _requirements(), "papers": _papers()}
    return {
        **{
            DOCS / f"{name}.md": "\n\n".join([_NOTICE, *blocks]) + "\n"
            for name, blocks in pages.items()
        },
        **{
            DOCS / "schemas" / f"{name}.json": json.dumps(schema, indent=1) + "\n"
            for name, schema in schemas().items()
            if name not in catalogue.operations()  # `nearfield schema` prints those
        },
    }


def _operations() -> list[str]:
    blocks = [
        "# Operations",
        "Each is a function of the [library](library.md) and a request of the "
        "[protocol](protocol.md). The [methods](methods.md) pages give the formulas in full. An "
        "amplitude is converted for a subject that declares RMS phasors.",
    ]
    for family, operations in groupby(catalogue.operations().values(), lambda op: op.family):
        blocks.append(f"## {FAMILIES[family]}")
        blocks += [block for operation in operations for block in _operation(operation)]
    return blocks


def _operation(operation: Operation) -> list[str]:
    rows = [[f"`{name}`", *map(_cell, rest)] for name, *rest in describing.value_rows(operation)]
    rules = describing.further_rules(operation)
    return [
        f"### `{operation.name}`",
        _cell(f"{operation.summary} ({operation.source})"),
        table(("Name", "Type", "Unit", "Meaning", "Domain"), rows),
        *[_cell(f"Also: {'; '.join(rules)}.")] * bool(rules),
    ]


def _requirements() -> list[str]:
    blocks = [
        "# Requirements",
        "`nearfield explain ID` gives a requirement's cases and the reason for its limit. One with "
        "a physical limit is part of that profile too.",
    ]
    for family, title in FAMILIES.items():
        rows = [
            [
                found.id,
                f"`{found.operation.name}`",
                _cell(found.statement),
                found.evidence + ", advisory" * found.advisory,
                _cell(found.source),
                f"{found.limit.value:.3g}",
                f"{found.physical.value:.3g}" if found.physical else "",
            ]
            for found in catalogue.requirements(family).values()
        ]
        header = ("Id", "Operation", "Statement", "Evidence", "Source", "Limit", "Physical")
        blocks += [f"## {title}", table(header, rows)]
    return blocks


def _papers() -> list[str]:
    blocks = [
        "# The papers, claim by claim",
        "Every numbered equation and numeric claim, with the [requirements](requirements.md) that "
        "test it or the reason that none does.",
    ]
    for paper, citation in _PAPERS.items():
        rows = [
            [
                _cell(c.place),
                _cell(c.content),
                ", ".join(c.requirements) or _cell(f"None. {c.reason}"),
            ]
            for c in catalogue.claims()
            if c.paper == paper
        ]
        blocks += [f"## {paper}", citation, table(("Place", "Content", "Requirements"), rows)]
    return blocks


def _cell(text: str) -> str:
    return text.translate({ord(char): f"\\{char}" for char in "|*<["})


if __name__ == "__main__":
    for path, content in files().items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode())
