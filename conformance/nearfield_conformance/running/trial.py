"""One case put to a subject, and how much of the limit it used."""

import math
from dataclasses import dataclass
from functools import cached_property

from nearfield_reports.record import UNBOUNDED

from ..declare.cases import Case
from ..declare.comparison import Comparison
from ..subjects.failures import SubjectError

# Where a check does not know its rounding error, this share of its limit stands for it.
_ROUNDING_SHARE = 1e-3


@dataclass
class Trial:
    """The comparisons that a check made, or the problem that stopped it."""

    case: Case
    comparisons: list[Comparison]
    limit: float
    problem: SubjectError | None = None

    @cached_property
    def worst(self) -> Comparison:
        return max(self.comparisons, key=self._share_of)

    @cached_property
    def share(self) -> float:
        return UNBOUNDED if self.problem else self._share_of(self.worst)

    @property
    def failed(self) -> bool:
        return self.share > 1

    @property
    def beyond_rounding(self) -> float:
        """The error in units of what rounding alone can explain, and at least 1."""
        if self.share == UNBOUNDED:
            return UNBOUNDED
        if self.worst.rounding:
            return min(UNBOUNDED, max(1.0, self.worst.error / self.worst.rounding))
        return min(UNBOUNDED, max(1.0, self.share / _ROUNDING_SHARE))

    def _share_of(self, comparison: Comparison) -> float:
        allowed = comparison.allowed(self.limit)
        share = float(comparison.error / allowed)
        # Written so that a NaN fails, as does a limit that a wild answer widened without end.
        return share if share < UNBOUNDED and math.isfinite(allowed) else UNBOUNDED
