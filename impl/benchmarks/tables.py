"""The results as Markdown, with the hardware and the versions."""

import os
import platform
import re
import sys
from collections.abc import Iterable, Sequence
from importlib import metadata
from pathlib import Path

from processes import run
from results import Result, duration, figure, megabytes, scientific

# A row's result, and that at ten times its size if it grows.
Measured = tuple[Result, Result | None]


def markdown(measured: Sequence[Measured], *, judged: bool) -> str:
    """Targets are `judged` only at the sizes for which they were set."""
    targets = [line for usual, _ in measured for line in _against_peers(usual, judged)]
    heading = ["Work", "Time", "Error", "Beside", "Its time", "Its error", "Outcome", "Target"]
    notes = [f"- {usual.work}: {usual.note}." for usual, _ in measured if usual.note]
    growth = [line for pair in measured for line in _growth(*pair)]
    parts = [
        _table(heading, targets),
        "\n".join(notes),
        _table(["Work", "Time", "Peak memory", "Growth", "Error", "Fastest peer"], growth),
    ]
    return "\n\n".join(filter(None, parts))


def _against_peers(result: Result, judged: bool) -> Iterable[list[str]]:
    ours = [result.work, duration(result.seconds), _error(result.error)]
    for peer in result.beside:
        verdict = ("met" if peer.met else "**missed**") if judged else "not judged"
        time = "" if peer.seconds is None else duration(peer.seconds)
        target = f"{result.target}: {verdict}"
        yield [*ours, peer.peer, time, _error(peer.error), peer.outcome, target]
        ours = ["", "", ""]


def _growth(usual: Result, tenfold: Result | None) -> Iterable[list[str]]:
    if tenfold is None:
        if not usual.beside:
            yield _sized(usual, "")
        return
    growth = f"time x {figure(tenfold.seconds / usual.seconds)}"
    if usual.memory and tenfold.memory:
        growth += f", memory x {figure(tenfold.memory / usual.memory)}"
    yield _sized(usual, "")
    yield _sized(tenfold, growth)


def _sized(result: Result, growth: str) -> list[str]:
    memory = "" if result.memory is None else megabytes(result.memory)
    if not growth and result.beside:  # the rest stands in the first table
        return [result.work, duration(result.seconds), memory, "", "", ""]
    peers = [(peer.seconds, peer.peer) for peer in result.beside if peer.seconds is not None]
    fastest = "".join(f"{duration(time)} ({name})" for time, name in sorted(peers)[:1])
    return [result.work, duration(result.seconds), memory, growth, _error(result.error), fastest]


def _error(error: float | None) -> str:
    return "" if error is None else scientific(error)


def _table(heading: list[str], lines: list[list[str]]) -> str:
    rows = [heading, ["---"] * len(heading), *lines] if lines else []
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def setting(peers: Iterable[str]) -> str:
    """The machine, how busy it is, and the versions."""
    names = ["nearfield-conformance", "numpy", "scipy", "mpmath", "pandas", "scikit-rf"]
    names += sorted(peers)
    versions = [
        run([name, "-v"], ".").strip() if name == "nec2c" else f"{name} {metadata.version(name)}"
        for name in names
    ]
    machine = f"{_processor()}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"
    if sys.platform != "win32":
        machine += f", load average {os.getloadavg()[0]:.1f} at the start"
    return f"{machine}. Python {platform.python_version()}, {', '.join(versions)}."


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    text = listing.read_text(encoding="utf-8") if listing.exists() else ""
    named = re.search(r"^model name\s*: (.+)", text, re.MULTILINE)
    name = named[1] if named else platform.processor() or "Unnamed processor"
    return name + (" (virtual)" if "hypervisor" in text else "")
