"""List the requirements, or the operations.

examples:
  nearfield list --only 'loop.*'
  nearfield list --operations --profile physical
"""

import argparse

from . import _options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _options.add_selection(parser)
    parser.add_argument("--operations", action="store_true", help="list the operations instead")


def run(arguments: argparse.Namespace) -> int:
    from ..declare import catalogue, describing

    selected = catalogue.select(arguments.only or [], arguments.profile or "numerical")
    if arguments.operations:
        for operation in dict.fromkeys(requirement.operation for requirement in selected):
            print(describing.signature(operation))
        return 0
    width = max(len(requirement.operation.name) for requirement in selected)
    for found in selected:
        place = f"{found.id:<14} {found.operation.name:<{width}}"
        print(f"{place}  {found.evidence:<15} {found.statement}")
    return 0
