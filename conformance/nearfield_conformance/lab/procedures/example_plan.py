"""A commented plan and simulated recordings for each procedure, as `nearfield init` writes them."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from nearfield_reports.certificate.fields import BY_NAME, FIELDS

from .. import procedures
from ..plans.keys import Key, as_toml
from ..plans.plan import DECISION_KEYS

_BUDGET_HELP = """\
The budget: one table for each source. Without one, no conformity statement is made. Give its size \
as standard, as half_width with a distribution, as expanded with k, as readings (type A), as \
vswr (mismatch), or as analyser (the terms of its data sheet). It acts on the results, unless \
applies_to names an input or one result."""
_CORRECTION = {
    "kind": "cable",
    "file": "cable.s2p",
    "uncertainty": [{"source": "cable loss", "standard": "0.02 dB"}],
}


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
        "# The XML certificate needs this to meet PTB's rules:",
        *_pairs({"country": BY_NAME["country"].example}, "# "),
        "# Optional:",
        *_pairs({f.name: f.example for f in FIELDS if not f.clause and f.name != "country"}, "# "),
        "",
        "[[measurement]]",
        *_pairs({"procedure": name}),
        *_keys(procedure.keys, example.settings),
        *_keys(DECISION_KEYS, {"decision_rule": "non-binary", **example.settings}),
        "",
        "# A cable, attenuator, fixture, amplifier or probe to take out of the readings.",
    ]
    for correction in example.corrections:
        lines += _correction(correction)
    if not example.corrections:
        lines += [f"# {line}" if line else "" for line in _correction(_CORRECTION)]
    lines += _comment(_BUDGET_HELP)
    for entry in example.uncertainty:
        lines += _budget_line("measurement.uncertainty", entry)
    return {"plan.toml": "\n".join(lines).encode(), **example.files}


def _correction(correction: Mapping[str, Any]) -> list[str]:
    own_keys = {name: value for name, value in correction.items() if name != "uncertainty"}
    lines = ["[[measurement.correction]]", *_pairs(own_keys), ""]
    for entry in correction.get("uncertainty", ()):
        lines += _budget_line("measurement.correction.uncertainty", entry)
    return lines


def _budget_line(header: str, entry: Mapping[str, Any]) -> list[str]:
    """An analyser's terms are too many for one line, so each gets a dotted key."""
    terms = {f"analyser.{term}": size for term, size in entry.get("analyser", {}).items()}
    own_keys = {name: value for name, value in entry.items() if name != "analyser"}
    return [f"[[{header}]]", *_pairs(own_keys | terms), ""]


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
