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
    from ..lab.certificates.verification import verify

    result = verify(arguments.certificate, plan=arguments.plan)
    print(result)
    return result.exit_code
