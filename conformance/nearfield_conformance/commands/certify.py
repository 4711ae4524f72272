"""Certify a measurement chain from a plan and its recordings.

examples:
  nearfield init loop-inductance bench     write a commented plan to start from
  nearfield certify bench/plan.toml
  nearfield certify plan.toml --out 2026-0042

exit codes:
  0 pass   1 fail   2 bad input   3 conditional, or no conformity statement
"""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", type=Path, metavar="PLAN.toml", help="what to measure and decide")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="folder for results.json and the documents (default: PLAN-certificate, by the plan)",
    )
    parser.add_argument(
        "--replace",
        action="store_true",
        help="if DIR holds an issued certificate, move it to DIR/replaced when a new one is ready",
    )


def run(arguments: argparse.Namespace) -> int:
    from ..lab.certificates.issuing import certify, default_folder

    out = arguments.out or default_folder(arguments.plan)
    result = certify(arguments.plan, out=out, replace=arguments.replace)
    print(result)
    print(f"Written to {out}: {', '.join([*result.documents, 'results.json'])}")
    return result.exit_code
