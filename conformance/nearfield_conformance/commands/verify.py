"""Recompute a certificate from its inputs, and report any change.

Each document must say what the record says. If other software wrote the certificate, whatever
today's software computes differently is listed as a correction.

examples:
  nearfield verify bench/plan-certificate
  nearfield verify archive/2026-0042 --plan archive/inputs/plan.toml

exit codes:
  0 unchanged, whatever its verdict
  1 an input, the record or a document was altered, or today's software gives another verdict
  2 bad input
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
    from ..lab.certificates.verification import verify

    result = verify(arguments.certificate, plan=arguments.plan)
    print(result)
    return result.exit_code
