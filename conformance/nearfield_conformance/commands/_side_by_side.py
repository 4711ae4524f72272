"""Judge one subject of `nearfield matrix`: within its declared domain, and then beyond it."""

from collections.abc import Callable, Sequence
from importlib import import_module

from msgspec.structs import replace
from nearfield_reports.matrix import Column
from nearfield_reports.record import Profile, Record

from ..declare.requirement import Requirement
from ..running.check_run import CheckRun
from ..running.settings import Settings
from ..subjects.failures import SubjectError, printable
from ..subjects.source import peer_names

Progress = Callable[[int, int], None]


def judge_column(
    subject: Settings, profile: Profile | None, selected: Sequence[Requirement], progress: Progress
) -> Column:
    """Without a profile, a bundled peer is judged by the one that it claims."""
    name = printable(subject.source.value)
    if subject.impl in peer_names():
        # Safe in this process, since an adapter loads its program only to answer a case.
        adapter = import_module(f"nearfield_peers.{subject.impl}")
        profile = profile or adapter.PROFILE
        try:
            adapter.handshake()
        except SystemExit as missing:
            return Column(name, absence="not installed", reason=str(missing))
    profile = profile or "numerical"
    ids = [found.id for found in selected if found.limit_for(profile) and not found.advisory]
    if not ids:
        reason = f"The {profile} profile has no binding requirement among those selected."
        return Column(name, absence="not asked", reason=reason)
    settings = replace(subject, profile=profile, only=ids)
    record = _judge(settings, progress)
    if cut_short := [result.id for result in record.requirements if result.skipped_cases]:
        beyond = _judge(replace(settings, only=cut_short, full_domain=True), progress)
        return Column(name, record, beyond)
    return Column(name, record)


def _judge(settings: Settings, progress: Progress) -> Record:
    """A check without the figures, which no matrix shows and which cost a wire code the most."""
    check = CheckRun(settings)
    try:
        check.greet()
        for done, id in enumerate(check.selected, 1):
            check.judge_one(id)
            progress(done, len(check.selected))
    except SubjectError as error:
        return replace(check.record(), notes=[printable(f"The subject never started: {error}")])
    finally:
        check.client.close()
    return check.record()
