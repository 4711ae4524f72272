"""Fail on a new failure, on lost coverage, or on accuracy that fell.

examples:
  nearfield compare baseline.json nearfield-results/results.json
  nearfield compare old.json new.json --markdown comment.md
"""

import argparse
from pathlib import Path

from ..errors import UsageError, as_usage_errors


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", type=Path, metavar="OLD.json", help="the baseline's results.json")
    parser.add_argument("new", type=Path, metavar="NEW.json")
    parser.add_argument(
        "--accuracy-factor",
        type=float,
        metavar="X",
        help="how many times an error may grow inside its limit (default 10)",
    )
    parser.add_argument("--markdown", type=Path, metavar="FILE", help="also write it as Markdown")


def run(arguments: argparse.Namespace) -> int:
    from nearfield_reports import markdown, record, regression, terminal

    from ..running.settings import read_settings

    factor = read_settings({"accuracy_factor": arguments.accuracy_factor}).accuracy_factor
    with as_usage_errors():
        old, new = record.load(arguments.old), record.load(arguments.new)
        if old.profile != new.profile:
            raise UsageError(
                f"{arguments.old} has the {old.profile} profile and {arguments.new} the "
                f"{new.profile} one. Make both with the same --profile."
            )
        difference = regression.compare(old, new, factor)
        if path := arguments.markdown:
            markdown.write(path, "compare", markdown.render_difference(difference))
    terminal.show_difference(difference)
    return difference.exit_code
