"""Judge the bundled peers, or the subjects named, and show them side by side.

examples:
  nearfield matrix                                    every bundled peer
  nearfield matrix nec2c momwire --only 'loop.*'      two of them, on one method
  nearfield matrix geoana mine.py --command "./mine"  your own code beside a peer
  nearfield matrix --markdown matrix.md

Each peer is judged by the profile that it claims, unless --profile is given.
A failure is shown and does not set the exit code: gate CI with `nearfield check`.
The exit code is 3 if a run did not finish, or if a named subject, or every peer, went unjudged.
"""

import argparse
from functools import partial
from pathlib import Path

from ..errors import as_usage_errors
from . import _options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="whatever `check --impl` takes")
    add("--command", action="append", default=[], metavar="CMD", help="a program; may be repeated")
    _options.add_selection(parser)
    add("--seed", type=int, default=0, metavar="N", help="for the random cases (default 0)")
    add("--timeout", type=float, metavar="SECONDS", help="for one call (default 60)")
    add("--markdown", type=Path, metavar="FILE", help="also write it as Markdown")


def run(arguments: argparse.Namespace) -> int:
    from nearfield_reports import markdown, matrix, terminal

    from ..declare import catalogue
    from ..running.settings import Settings, read_settings
    from ..subjects.source import peer_names
    from ._side_by_side import judge_column

    # Of [tool.nearfield], which describes one subject, only the time-out applies to them all.
    given = read_settings({"seed": arguments.seed, "timeout": arguments.timeout})
    subject = partial(Settings, seed=given.seed, timeout=given.timeout)
    named = [subject(impl=name) for name in arguments.names]
    named += [subject(command=command) for command in arguments.command]
    for settings in named:
        settings.source.command_line()  # refuses a misspelt name before the others have run
    selected = catalogue.select(arguments.only or [], arguments.profile or "numerical")
    with terminal.progress_bar() as progress:
        columns = [
            judge_column(settings, arguments.profile, selected, progress)
            for settings in named or [subject(impl=name) for name in peer_names()]
        ]
    print(matrix.render_text(columns), end="")
    if path := arguments.markdown:
        with as_usage_errors():
            markdown.write(path, "matrix", matrix.render_markdown(columns))
    judged = [column.is_judged for column in columns]
    enough = all(judged) if named else any(judged)
    return 0 if enough and not any(column.is_unfinished for column in columns) else 3
