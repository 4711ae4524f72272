"""Judge an implementation, and write the reports.

examples:
  nearfield check                                   the bundled library
  nearfield check --impl mine.py --only 'loop.*'    a Python file, on one method
  nearfield check --command "octave mine.m"         any program that speaks the protocol
  nearfield check --impl nec2c --profile physical   a solver that models the same device
  nearfield check --thorough --seed 1 --shard 2/4   a quarter of a long run

Options may also stand under [tool.nearfield] in pyproject.toml.
"""

import argparse
import signal
import threading
from pathlib import Path

from . import _options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _options.add_subject(parser, answers=True)
    _options.add_selection(parser)
    add = parser.add_argument
    add("--require", action="append", metavar="GLOB", help="fail if these are unsupported")
    add("--seed", type=int, metavar="N", help="for the random cases (default: a new one each run)")
    add(
        "-n", "--workers", type=_workers, metavar="N", help="0 runs one subject only (default auto)"
    )
    add("--out", metavar="DIR", help="for the reports (default nearfield-results)")
    add("--known-failures", metavar="FILE", help="requirements expected to fail, with reasons")
    add(
        "--full-domain",
        action="store_true",
        default=None,
        help="ignore a narrower domain that the subject declares",
    )
    add(
        "--thorough",
        type=int,
        nargs="?",
        const=100,
        metavar="TIMES",
        help="run TIMES as many random cases (100 if no number follows)",
    )
    add("--shard", type=_shard, metavar="I/N", help="run one part, for `nearfield merge`")
    add("--tx", action="append", metavar="SPEC", help="an xdist worker, as in ssh=HOST")


def run(arguments: argparse.Namespace) -> int:
    from nearfield_reports import terminal

    from ..running.check import CheckInterrupted, check
    from ..running.settings import read_settings

    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # a cancelled CI job
    out = Path(arguments.out or read_settings({}).out)
    try:
        with terminal.progress_bar() as progress:
            result = check(**_options.flags(arguments, "out"), out=out, progress=progress)
    except CheckInterrupted as interruption:
        result = interruption.result
    terminal.show(result, out)
    return result.exit_code


def _workers(text: str) -> int | None:
    if text != "auto" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is neither a count nor auto")
    return None if text == "auto" else int(text)


def _shard(text: str) -> tuple[int, int]:
    from ..running.settings import parse_shard

    shard = parse_shard(text)
    if shard is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form I/N, as in 2/4")
    return shard
