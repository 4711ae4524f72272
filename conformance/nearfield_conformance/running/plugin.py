"""The pytest plugin that makes a job's tasks the only tests, in the controller or a worker."""

from typing import Any

import msgspec
import pytest

from ..subjects.client import Client
from .job import Job, Task, perform, suite_identity

WORKER_INPUT = "nearfield_job"


class TaskItem(pytest.Item):
    """One task. What it shows travels back as a property of its report."""

    def __init__(self, *, task: Task, runner: "TaskRunner", **options: Any) -> None:
        super().__init__(**options)
        self._task = task
        self._runner = runner

    def runtest(self) -> None:
        if (wanted := self._runner.job.suite) != suite_identity():
            pytest.fail(
                f"A worker has suite {suite_identity()}, not {wanted}. "
                "Install the same version on every machine.",
                pytrace=False,
            )
        done = perform(self._runner.job, self._task, self._runner.client)
        self.user_properties.append(("done", msgspec.json.encode(done).decode()))


class TaskRunner:
    """Collects the tasks, and owns this process's subject."""

    def __init__(self, job: Job, client: Client) -> None:
        self.job = job
        self.client = client

    @pytest.hookimpl
    def pytest_ignore_collect(self) -> bool:
        return True

    @pytest.hookimpl
    def pytest_collection_modifyitems(self, session: pytest.Session, items: list[Any]) -> None:
        items[:] = [
            TaskItem.from_parent(session, name=str(task), nodeid=str(task), task=task, runner=self)
            for task in self.job.tasks
        ]

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self) -> None:
        self.client.close()


def pytest_configure(config: pytest.Config) -> None:
    """In an xdist worker, take up the job that the controller sent."""
    if sent := getattr(config, "workerinput", {}).get(WORKER_INPUT):
        job = msgspec.json.decode(sent, type=Job)
        config.pluginmanager.register(TaskRunner(job, job.client()))
