"""One `[[measurement]]` of a plan, as its procedure sees it: settings and corrected recordings."""

import dataclasses
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from nearfield.instruments import Component, Scan, Sweep, Trace
from nearfield.instruments.reading import contradiction, read_scan, read_sweep
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from . import corrections
from .corrections import SAME_FREQUENCY, Correction, covers, frequency_range
from .keys import Table, as_toml
from .sources import Reading, Sources, read_layout


class Measurement:
    """`measurement["key"]` is a key's value in SI units. Files are read through the methods.

    Where a key lists several files, `index` chooses one.
    """

    def __init__(self, table: Table, sources: Sources) -> None:
        self._table = table
        self._sources = sources
        self._warnings: dict[str, None] = {}
        self.simulated = False
        self.contradicted = False  # a layout and its file disagree, so either may be wrong
        self._corrections = []
        for part in table.tables("correction"):
            part.read(corrections.KEYS, ["layout"])
            sweep = self._read(read_sweep, part, "file", 0, "layout")
            self._corrections.append(Correction(part, sweep))

    def __getitem__(self, key: str) -> Any:
        return self._table[key]

    def refuse(self, key: str, reason: str) -> NoReturn:
        """Stop as bad input. The message is the line, the key, its value, and then `reason`."""
        self._table.refuse(key, reason)

    def sweep(self, key: str, index: int = 0) -> Sweep:
        """A recording as saved, without corrections. Take its values through `trace`."""
        return self._read(read_sweep, self._table, key, index, self._layout_key(key))

    def usual_trace(self, key: str, usual: str, index: int = 0) -> str:
        """The name of a recording's only trace, or `usual` if it has several."""
        traces = self.sweep(key, index).traces
        return traces[0].name if len(traces) == 1 else usual

    def trace(
        self, key: str, name: str | None = None, index: int = 0, *, phase: bool = False
    ) -> Trace:
        """One corrected trace, cut to the key `band` if the procedure has one."""
        sweep = self.sweep(key, index)
        saved = [trace.name for trace in sweep.traces]
        choosers = [other for other in ("trace", "traces") if other in self._table.values]
        if choosers and name and name.casefold() not in map(str.casefold, saved):
            found = ", ".join(map(as_toml, saved[:30]))
            self.refuse(key, f'has no "{name}", but {found}. Choose with the key {choosers[0]}')
        trace = sweep.trace(name)
        if trace.placeholder:
            cause = "it is zero throughout, as when the instrument only filled it in"
            self.refuse(key, f"has no measured {trace.name}: {cause}. Measure it again")
        if phase and not trace.has_phase:
            self.refuse(key, f"has no phase in {trace.name}. Save it as complex data")
        inside = self._in_band(key, trace.frequency)
        frequency = trace.frequency[inside]
        impedance = sweep.reference_impedance[0] if sweep.reference_impedance else None
        values, unit = self._correct(key, trace, frequency, trace.values[inside], impedance)
        return Trace(trace.name, frequency, values, unit)

    def scan(self, key: str, index: int = 0) -> Scan:
        """A scan with every component corrected."""
        scan = self._read(read_scan, self._table, key, index, self._layout_key(key))
        components = [
            Component(part.name, *self._correct(key, part, scan.frequencies, part.values, None))
            for part in scan.components
        ]
        return dataclasses.replace(scan, components=tuple(components))

    def table(self, key: str, frequency: NDArray[Any], name: str | None = None) -> Trace:
        """A table of reference values at these frequencies, which it must cover.

        It is interpolated against the logarithm of frequency, and never corrected.
        """
        trace = self._read(read_sweep, self._table, key, 0, f"{key}_layout").trace(name)
        if frequency.min() <= 0 or not covers(trace.frequency, frequency.min(), frequency.max()):
            have, need = frequency_range(trace.frequency), frequency_range(frequency)
            self.refuse(key, f"covers {have}, but {need} is needed. Narrow the band")
        known = trace.frequency > 0
        values = np.interp(np.log(frequency), np.log(trace.frequency[known]), trace.values[known])
        return Trace(trace.name, frequency, values, trace.unit)

    def same_frequencies(self, key: str, trace: Trace, other: Trace) -> None:
        """Refuse the recording under `key` unless its `trace` was swept like `other`."""
        if trace.frequency.shape != other.frequency.shape or not np.allclose(
            trace.frequency, other.frequency, rtol=SAME_FREQUENCY, atol=0
        ):
            self.refuse(key, "has other frequencies than its partner. Use the same sweep for both")

    def findings(self) -> list[Finding]:
        """What the readers warned of, and what was corrected. Call it after the procedure."""
        for correction in self._corrections:
            if not correction.used:
                correction.table.refuse("applies_to", "matches no recording or trace in use")
        findings = [Finding("warning", text) for text in self._warnings]
        findings += [
            Finding("warning" if correction.held else "note", correction.describe())
            for correction in self._corrections
        ]
        if self.contradicted:
            text = "The plan's layout contradicts a file, and the results depend on which is right."
            findings.append(Finding("doubt", text))
        return findings

    def _layout_key(self, key: str) -> str:
        return f"{key}_layout" if f"{key}_layout" in self._table.typed else "layout"

    def _read(
        self, reader: Callable[..., Reading], table: Table, key: str, index: int, layout: str
    ) -> Reading:
        name = table[key][index] if isinstance(table[key], list) else table[key]
        stated = read_layout(table, layout)
        reading = self._sources.read(reader, table, key, name, stated)
        self._warnings.update({f"{reading.path.name}: {text}": None for text in reading.warnings})
        self.simulated |= reading.simulated
        self.contradicted |= contradiction(reading, stated) is not None
        return reading

    def _in_band(self, key: str, frequency: NDArray[Any]) -> NDArray[np.bool_]:
        band = self._table.values.get("band")
        low, high = band or (frequency[0], frequency[-1])
        inside = (frequency >= low / (1 + SAME_FREQUENCY)) & (frequency > 0)
        inside &= frequency <= high * (1 + SAME_FREQUENCY)
        recorded = (
            f"{self[key]}, which has {frequency.size} points from {frequency_range(frequency)}"
        )
        if not covers(frequency, low, high):
            self.refuse("band", f"reaches beyond {recorded}. Narrow the band, or sweep wider")
        if not inside.any():
            self.refuse("band" if band else key, f"holds no point of {recorded}. Widen the band")
        if np.ptp(frequency[inside]) < (high - low) / 2 and band:
            count, reached = inside.sum(), frequency_range(frequency[inside])
            text = (
                f"The sweep has only {count} point{'s' * int(count > 1)} in the band ({reached}). "
                f"Nothing is decided about the rest of {frequency_range(np.array(band))}."
            )
            self._warnings[text] = None
        return np.asarray(inside)

    def _correct(
        self, key: str, item: Trace | Component, frequency: Any, values: Any, ohms: float | None
    ) -> tuple[Any, str]:
        unit = item.unit
        for correction in self._corrections:
            if correction.concerns(key, item.name):
                values, unit = correction.apply(item.name, frequency, values, unit, ohms)
        return values, unit
