"""The `nearfield` command and its protocol. These wait on other processes, so the clock counts."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from functools import partial

from nearfield_conformance.declare import catalogue
from nearfield_conformance.subjects.client import Client
from nearfield_conformance.subjects.process import Process
from processes import NEARFIELD, run, run_watched
from results import Comparison, Result, Row, duration, megabytes
from timing import allocated, processor_seconds, race

_OPERATION = "loop.inductance"
# The least that a subject can do: it answers each request with one of its arguments.
_ECHO = f"""
import json, sys
for line in sys.stdin:
    request = json.loads(line)
    if request["op"] == "hello":
        reply = dict(protocol=1, name="echo", version="1", operations=["{_OPERATION}"])
    else:
        reply = dict(result=request["args"]["loop_radius"])
    print(json.dumps(dict(reply, id=request["id"])), flush=True)
"""


def full_check(scale: float) -> Result:
    """Every requirement on the library, once, with every report."""
    options = _thorough(scale)
    start, processor = time.perf_counter(), processor_seconds()
    memory = _check("-n", "2", *options)
    seconds, processor = time.perf_counter() - start, processor_seconds() - processor
    outcome = f"{megabytes(memory)} in all processes" if memory else "memory not measured"
    met = seconds < 20 and memory is not None and memory < 1e9
    return Result(
        f"`{' '.join(['nearfield check -n 2', *options])}`, reports included",
        seconds,
        memory,
        target="under 20 s and 1 GB",
        beside=[Comparison("", None, outcome, met)],
        note=f"{duration(processor)} of processor time",
    )


def one_operation(scale: float) -> Result:
    """Beside pytest in an empty folder, where it exits with 5."""
    options = ["--only", _OPERATION, *_thorough(scale)]
    with tempfile.TemporaryDirectory() as empty:
        ours, pytest = race(
            {
                "check": lambda _: _check(*options),
                "pytest": lambda _: run([sys.executable, "-m", "pytest"], empty, 5),
            },
            time.perf_counter,
            least_rounds=2,  # the first may have bytecode to compile
        ).values()
    beside = [_longer("an empty pytest run", pytest.seconds, ours.seconds, 2)]
    work = f"`nearfield check {' '.join(options)}`"
    return Result(work, ours.seconds, ours.answer, target="within 2 s", beside=beside)


def help_page(_: float) -> Result:
    """Beside an interpreter that does nothing."""
    with tempfile.TemporaryDirectory() as empty:
        ours, python = race(
            {
                "help": lambda _: run([*NEARFIELD, "--help"], empty),
                "python": lambda _: run([sys.executable, "-c", "pass"], empty),
            },
            time.perf_counter,
        ).values()
    beside = [_longer("bare Python", python.seconds, ours.seconds, 0.2)]
    return Result("`nearfield --help`", ours.seconds, None, target="within 0.2 s", beside=beside)


def protocol(scale: float) -> Result:
    """One program is called through the suite's client, and with ready-made lines."""
    calls = max(1, round(1000 * scale))
    command = [sys.executable, "-c", _ECHO]
    operation = catalogue.operations()[_OPERATION]
    cases = [{"loop_radius": 0.16 + i / calls, "wire_radius": 0.002} for i in range(calls)]
    lines = [
        json.dumps({"id": i, "op": _OPERATION, "args": case}).encode() + b"\n"
        for i, case in enumerate(cases)
    ]
    client = Client(partial(Process, command, None))

    def through_client(stretch: float) -> None:
        for case in cases:
            client(operation, loop_radius=case["loop_radius"], wire_radius=0.002 * stretch)

    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as echo:

        def bare(_: float) -> None:
            assert echo.stdin
            assert echo.stdout
            for line in lines:
                echo.stdin.write(line)
                echo.stdin.flush()
                echo.stdout.readline()

        try:
            ours, pipe = race({"client": through_client, "bare": bare}, time.perf_counter).values()
            memory = allocated(through_client)
        finally:
            client.close()
    extra = (ours.seconds - pipe.seconds) / calls
    outcome = f"{extra * 1e6:.0f} us more a call"
    beside = [Comparison("a bare echo", pipe.seconds, outcome, extra <= 100e-6)]
    work = f"{calls:,} scalar calls to a command"
    return Result(work, ours.seconds, memory, target="100 us more a call", beside=beside)


def _thorough(scale: float) -> Sequence[str]:
    return ["--thorough", str(round(scale))] if scale >= 2 else []


def _check(*options: str) -> int | None:
    with tempfile.TemporaryDirectory() as folder:
        return run_watched([*NEARFIELD, "check", "--seed", "0", *options], folder)[1]


def _longer(peer: str, theirs: float, ours: float, allowed: float) -> Comparison:
    return Comparison(peer, theirs, f"{duration(ours - theirs)} more", ours - theirs <= allowed)


ROWS = (
    Row("help", help_page, grows=False),
    Row("only", one_operation),
    Row("check", full_check),
    Row("protocol", protocol),
)
