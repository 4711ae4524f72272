"""Recompute a certificate from its inputs, and report any change.

examples:
  nearfield verify bench/plan-certificate
  nearfield verify archive/2026-0042 --plan archive/inputs/plan.toml

exit codes:
  0 unchanged, whatever its verdict   1 an input, result or document has changed   2 bad input
"""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "certificate", type=Path, metavar="DIR", help="a certificate's folder, or a file in it"
    )
    parser.add_argument(
        "--plan", type=Path, metavar="PLAN.toml", help="the plan, if it has moved since"
    )


def run(arguments: argparse.Namespace) -> int:
    from nearfield_reports.certificate import wording

    from ..lab.certificates.verification import verify

    found = verify(arguments.certificate, arguments.plan)
    certificate = found.certificate
    for line in (*found.changes, *found.notes):
        print(line)
    if found.changes:
        print(f"{certificate.fields['id']}: CHANGED. Do not rely on this certificate.")
        return 1
    print(
        f"{certificate.fields['id']}: UNCHANGED. Its {len(certificate.inputs)} inputs, its results "
        f"and its documents agree. The verdict is {wording.stamped_verdict(certificate)}."
    )
    return 0
