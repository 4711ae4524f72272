"""Print a JSON Schema: of the protocol, a record or an operation.

examples:
  nearfield schema protocol
  nearfield schema results
  nearfield schema loop.load_currents
"""

import argparse

from ..errors import UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", help="protocol, results, certificate or an operation"
    )


def run(arguments: argparse.Namespace) -> int:
    import json

    from ._schemas import schemas

    schema = schemas().get(arguments.name)
    if schema is None:
        raise UsageError(
            f"{arguments.name!r} has no schema. Name protocol, results, certificate, or an "
            "operation from `nearfield list --operations`."
        )
    print(json.dumps(schema, indent=1))
    return 0
