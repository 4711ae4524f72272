"""Have pytest run a job: in this process, or with xdist in local or remote workers."""

import contextlib
import io
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import msgspec
import pytest

from ..subjects.client import Client
from . import plugin
from .job import Done, Job, Task

# Nothing of the user's (configuration, conftest files, plugins, options) may reach a verdict.
_ISOLATED = (
    *(f"--config-file={os.devnull}", "--noconftest", "--disable-plugin-autoload", "--assert=plain"),
    *("--capture=no", "--quiet", "--tb=short", "-p", plugin.__name__),
    *(f"-pno:{name}" for name in ("cacheprovider", "faulthandler", "logging", "warnings")),
    "-pno:unraisableexception",  # its garbage collections take a tenth of a short run
)
_USERS_VARIABLES = ("PYTEST_ADDOPTS", "PYTEST_PLUGINS", "PYTEST_DEBUG")


class _Collector:
    """Hears, in the controller, what the tasks showed and what became of the workers."""

    def __init__(self, job: Job, on_done: Callable[[Done], None]) -> None:
        self._job = job
        self._on_done = on_done
        self._callers_streams = sys.stdout, sys.stderr
        self.finished: set[Task] = set()
        self.lost_workers: list[int] = []
        self.problems: list[str] = []
        self.callers_error: Exception | None = None

    @pytest.hookimpl
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call" and report.passed:
            done = msgspec.json.decode(str(dict(report.user_properties)["done"]), type=Done)
            self.finished.add(done.task)
            # pytest's output is hidden, but not what the caller prints as progress.
            stdout, stderr = self._callers_streams
            with contextlib.redirect_stdout(stdout), contextlib.redirect_stderr(stderr):
                try:
                    self._on_done(done)
                except Exception as error:  # pytest would take it for a fault of its own
                    self.callers_error = error
                    pytest.exit("on_done failed")
        elif report.when == "call":
            self.problems.append(report.longreprtext[-1500:])

    @pytest.hookimpl
    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.problems.append(_stopped(excinfo.exconly()))

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput[plugin.WORKER_INPUT] = msgspec.json.encode(self._job).decode()
        # Results are already in, so after Ctrl-C a busy worker is not worth xdist's ten seconds.
        node.nodemanager.EXIT_TIMEOUT = 1

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any, error: object) -> None:
        if error:
            self.lost_workers.append(node.nodemanager.specs.index(node.gateway.spec))


def dispatch(
    job: Job, client: Client, workers: Sequence[str], on_done: Callable[[Done], None]
) -> list[str]:
    """Run the tasks on `workers` (xdist's `--tx` forms), or here if there are none.

    When a worker is lost, the others take over its tasks. Returns notes on what went wrong.
    """
    notes: list[str] = []
    workers = list(workers)
    while job.tasks:
        collector = _Collector(job, on_done)
        status = _run_pytest(job, client, workers, collector)
        if collector.callers_error:
            raise collector.callers_error
        if status == pytest.ExitCode.INTERRUPTED:
            raise KeyboardInterrupt
        notes += collector.problems
        for index in sorted(set(collector.lost_workers), reverse=True):
            notes.append(f"The worker {workers.pop(index)} was lost during the run.")
        if not (collector.lost_workers and workers):
            break
        remaining = [task for task in job.tasks if task not in collector.finished]
        job = msgspec.structs.replace(job, tasks=remaining)
    return list(dict.fromkeys(notes))


def _run_pytest(job: Job, client: Client, workers: Sequence[str], collector: _Collector) -> int:
    arguments = list(_ISOLATED)
    plugins: list[object] = [collector]
    if workers:
        client.close()
        # xdist would reconnect to a lost worker and give up if it is gone, so `dispatch` retries.
        arguments += ["-p", "xdist.plugin", "--dist=load", "--maxschedchunk=3"]
        arguments += ["--max-worker-restart=0", *(f"--tx={worker}" for worker in workers)]
    else:
        plugins.append(plugin.TaskRunner(job, client))
    said = io.StringIO()
    with _clean_environment(), contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
        status = pytest.main(arguments, plugins)
    if status not in (0, 1, 2) and not collector.problems:
        collector.problems.append(_stopped(said.getvalue()))
    return status


def _stopped(cause: str) -> str:
    return (
        f"The workers stopped: {cause.strip()[-600:]}\n"
        "Check that each can be reached and has the suite installed, or run here with -n 0."
    )


@contextlib.contextmanager
def _clean_environment() -> Iterator[None]:
    before = dict(os.environ)
    for name in _USERS_VARIABLES:
        os.environ.pop(name, None)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)
