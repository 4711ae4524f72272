"""A quick check of the library's own operations, which a certificate cites."""

from collections.abc import Sequence

import nearfield
from nearfield_fixtures import evidence
from nearfield_reports.record import FORMAT, Record, judge

from .. import __version__, catalogue
from ..declare.standard import FROZEN_SETS
from ..subjects.client import Client
from ..subjects.server import Server
from .examination import examine


def check_library(operations: Sequence[str]) -> Record:
    """Judge the library, in this process, on the frozen cases of these operations."""
    client = Client(lambda: Server(nearfield))
    selected = catalogue.select(operations, "numerical") if operations else []
    results = [examine(found, client) for found in selected if found.id in FROZEN_SETS]
    return Record(
        format=FORMAT,
        complete=True,
        verdict=judge(results, complete=True, whole_profile=False),
        suite_version=__version__,
        fixtures_sha256=evidence.digest(),
        only=list(operations),
        subject=client.start(),
        requirements=results,
    )
