"""A commented plan and simulated recordings for each procedure, as `nearfield init` writes them."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from nearfield_reports.certificate.fields import FIELDS

from .. import procedures
from ..plans.keys import Key, as_toml
from ..plans.plan import DECISION_KEYS

_BUDGET_HELP = """\
The budget: one table for each source. Without one, no conformity statement is made. Give its size \
as standard, as half_width with a distribution, as expanded with k, as readings (type A), or as \
vswr (mismatch). It acts on the results, unless applies_to names an input or one result."""
_CORRECTION = {"kind": "cable", "file": "cable.s2p"}


def example_files(name: str, faulty: bool = False) -> dict[str, bytes]:
    """plan.toml and its recordings. The faulty example has a planted hardware fault."""
    procedure = procedures.load(name)
    example = procedure.example(faulty)
    header = {"id": f"EXAMPLE-{name}", "laboratory": "Example bench", "item": example.item}
    lines = [
        *_comment(f"{procedure.title}. {procedure.method}"),
        "#",
        *_comment(
            "The recordings beside this plan are SIMULATED. Put your own in their place, change "
            "the values below, and run: nearfield certify plan.toml"
        ),
        "",
        "[certificate]",
        *_pairs(header),
        "# The certificate is a DRAFT until each of these is given:",
        *_pairs({f.name: f.example for f in FIELDS if f.clause and f.name not in header}, "# "),
        "# Optional:",
        *_pairs({field.name: field.example for field in FIELDS if not field.clause}, "# "),
        "",
        "[[measurement]]",
        *_pairs({"procedure": name}),
        *_keys(procedure.keys, example.settings),
        *_keys(DECISION_KEYS, {"decision_rule": "non-binary", **example.settings}),
        "",
        "# A cable, attenuator, fixture, amplifier or probe to take out of the readings.",
    ]
    for correction in example.corrections:
        lines += ["[[measurement.correction]]", *_pairs(correction), ""]
    if not example.corrections:
        lines += ["# [[measurement.correction]]", *_pairs(_CORRECTION, "# "), ""]
    lines += _comment(_BUDGET_HELP)
    for entry in example.uncertainty:
        lines += ["[[measurement.uncertainty]]", *_pairs(entry), ""]
    return {"plan.toml": "\n".join(lines).encode(), **example.files}


def _keys(keys: Sequence[Key], settings: Mapping[str, Any]) -> list[str]:
    lines = []
    for key in keys:
        options = key.kind.description
        notes = [key.help, f"{options.capitalize()}." if options.startswith("one of") else ""]
        if key.default is not None:
            notes.append(f"Default: {as_toml(key.default)}.")
        prefix = "" if key.required or key.name in settings else "# "
        value = settings.get(key.name, key.example)
        lines += ["", *_comment(" ".join(filter(None, notes))), *_pairs({key.name: value}, prefix)]
    return lines


def _pairs(values: Mapping[str, Any], prefix: str = "") -> list[str]:
    return [f"{prefix}{name} = {as_toml(value)}" for name, value in values.items()]


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, 96, initial_indent="# ", subsequent_indent="# ")
