"""Write the frozen cases without their answers, for a tool that cannot be started from here.

examples:
  nearfield export cases.csv --only loop.inductance    then fill in the columns real and imag
  nearfield export cases.jsonl                         then add "result" to each line
  nearfield check --answers cases.csv
"""

import argparse

from ..errors import UsageError
from . import _options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a new file, ending in .jsonl or .csv")
    _options.add_selection(parser)


def run(arguments: argparse.Namespace) -> int:
    from pathlib import Path

    from ..declare import catalogue
    from ..subjects.answers import writing
    from ..subjects.answers.questions import questions
    from . import _new_files

    path = Path(arguments.file)
    write = {".jsonl": writing.as_json_lines, ".csv": writing.as_csv}.get(path.suffix.lower())
    if write is None:
        raise UsageError(f"{path} must end in .jsonl or .csv, which chooses the format.")
    asked = questions(catalogue.select(arguments.only or [], arguments.profile or "numerical"))
    if not asked:
        raise UsageError("The selected requirements have no frozen cases. Select by operation.")
    _new_files.create({path: write(asked).encode()})
    print(f"Wrote {len(asked)} cases to {path}. Fill them in, and judge them with --answers.")
    return 0
