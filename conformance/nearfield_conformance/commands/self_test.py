"""Show that the suite catches planted faults, and which requirement catches each.

examples:
  nearfield self-test
  nearfield self-test --only 'loop.*' --all
"""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--only", action="append", metavar="GLOB", help="operations, as in 'loop.*'"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="(default 0)")
    parser.add_argument("--all", action="store_true", help="name every catcher, not just the first")


def run(arguments: argparse.Namespace) -> int:
    from itertools import islice

    from ..running.self_test import catchers, select_faults

    faults = select_faults(arguments.only or [])
    survivors = 0
    for fault in faults:
        caught = list(islice(catchers(fault, arguments.seed), None if arguments.all else 1))
        survivors += not caught
        print(f"{' '.join(caught) or 'SURVIVED':<14} {fault.operation.name}: {fault.mistake}")
    operations = len({fault.operation for fault in faults})
    print(
        f"\n{len(faults) - survivors} of {len(faults)} faults caught, in {operations} operations."
    )
    if survivors:
        print("A survivor means that a requirement is missing.")
    return 1 if survivors else 0
