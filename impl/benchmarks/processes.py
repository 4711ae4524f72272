"""Run whole commands, and watch the memory of all the processes that they start."""

import contextlib
import re
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from results import BenchmarkError

NEARFIELD = (sys.executable, "-m", "nearfield_conformance")
_WATCH_SECONDS = 0.05


def run(command: Sequence[str], folder: str | Path, exit_code: int = 0) -> str:
    """The command's output. Its time would mean nothing if it failed, so that is an error."""
    with _start(command, folder) as child:
        return _finish(child, command, exit_code)


def run_watched(command: Sequence[str], folder: str | Path) -> tuple[str, int | None]:
    """The command's output and its peak in resident bytes, which only Linux tells."""
    peak = 0
    done = threading.Event()

    def watch(pid: int) -> None:
        nonlocal peak
        while not done.wait(_WATCH_SECONDS):
            peak = max(peak, _resident_peak(pid))

    with _start(command, folder) as child:
        watcher = threading.Thread(target=watch, args=(child.pid,))
        watcher.start()
        try:
            output = _finish(child, command, 0)
        finally:
            done.set()
            watcher.join()
    return output, peak or None


def _start(command: Sequence[str], folder: str | Path) -> subprocess.Popen[str]:
    return subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )


def _finish(child: subprocess.Popen[str], command: Sequence[str], exit_code: int) -> str:
    output = child.communicate()[0]
    if child.returncode != exit_code:
        raise BenchmarkError(
            f"{' '.join(command)} exited with {child.returncode}. It ended with:\n{output[-1500:]}"
        )
    return output


def _resident_peak(pid: int) -> int:
    """The sum of the peaks of a process and its living descendants. Shared pages count in each."""
    total = 0
    with contextlib.suppress(OSError):  # it has just exited, or this is not Linux
        status = Path(f"/proc/{pid}/status").read_bytes()
        total += 1024 * sum(map(int, re.findall(rb"VmHWM:\s*(\d+)", status)))
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            total += sum(_resident_peak(int(child)) for child in children.read_bytes().split())
    return total
