"""Readings of several channels or states, saved in one file or in one file each."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .measurement import CorrectedTrace, Measurement


def channels(
    measurement: Measurement, key: str, usual: Sequence[str], *, phase: bool = False
) -> list[CorrectedTrace]:
    """One trace for each channel, all in one unit and at the same frequencies.

    The key `traces` names them. Without it, one file holds the `usual` names, and each of several
    files holds S21 or a single trace.
    """
    count, files, stated = len(usual), measurement[key], measurement["traces"]
    if len(files) not in (1, count):
        measurement.refuse(key, f"lists {len(files)} files. Give one, or {count}: one for each")
    if stated and len(stated) != count:
        measurement.refuse("traces", f"lists {len(stated)} names, but {count} are needed")
    places = []
    for channel in range(count):
        index = channel % len(files)
        saved = [trace.name for trace in measurement.sweep(key, index).traces]
        alone = measurement.usual_trace(key, "S21", index)
        name = stated[channel] if stated else usual[channel] if len(files) == 1 else alone
        if name.casefold() not in map(str.casefold, saved):
            found = ", ".join(saved[:30])
            measurement.refuse(key, f'has no "{name}". Set traces to {count} of: {found}')
        places.append((name, index))
    if len({(name.casefold(), files[index]) for name, index in places}) < count:
        measurement.refuse(key, f"gives the same trace twice. All {count} must be measured")
    traces = [measurement.trace(key, name, index, phase=phase) for name, index in places]
    for trace in traces:
        measurement.same_frequencies(key, trace, traces[0])
        if trace.unit != traces[0].unit:
            measurement.refuse(key, f"has {trace.name} in another unit than {traces[0].name}")
    return traces


def frequency_index(measurement: Measurement, key: str, recorded: NDArray[Any]) -> int:
    """Where the key `frequency` lies among those of the recording under `key`."""
    wanted = measurement["frequency"]
    if not recorded.size:  # a scan that states none was taken at the plan's
        return 0
    index = int(np.argmin(np.abs(recorded - wanted)))
    # A stepped sweep's frequencies are not round, and nobody types more than five figures.
    if abs(recorded[index] / wanted - 1) > 1e-4:
        nearest = f"{recorded[index] / 1e6:.7g} MHz"
        measurement.refuse("frequency", f"was not recorded in {key}. The nearest is {nearest}")
    return index
