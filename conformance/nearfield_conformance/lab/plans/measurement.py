"""One `[[measurement]]` of a plan, as its procedure sees it: settings and corrected recordings."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NoReturn, TypedDict

import numpy as np
from nearfield.instruments import Component, Scan, Sweep, Trace
from nearfield.instruments.amounts import parse_amount
from nearfield.instruments.model import plain_parameter
from nearfield.instruments.reading import contradiction, read_scan, read_sweep
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from . import corrections
from .chain import Chain, Part, Ports
from .corrections import SAME_FREQUENCY, Correction, covers, frequency_range
from .impedances import impedances_of, only_impedance, with_plain_reference
from .integrity import Recorded, frozen_stretch, is_copy
from .keys import Table, as_toml
from .ports import as_ratio, is_reflection, port_numbers, ports_of_component, ports_of_trace
from .sources import Reading, Sources, read_layout


@dataclass(frozen=True, eq=False)
class CorrectedTrace(Trace):
    """A trace with the corrections taken out. Its `chain` is [frequency]."""

    chain: Chain = dataclasses.field(kw_only=True)


class Limits(TypedDict):
    """The limits of a `Quantity`, as numbers and in the plan's own words."""

    lower: float | None
    upper: float | None
    stated_limits: str


def _is_at_another_impedance(reading: Sweep | Scan, stated: float | None) -> bool:
    """At any port or frequency."""
    own = reading.port_impedances if isinstance(reading, Sweep) else None
    return bool(stated and own is not None and not np.allclose(own, stated))


class Measurement:
    """`measurement["key"]` is a key's value in SI units. Files are read through the methods.

    Where a key lists several files, `index` chooses one.
    """

    def __init__(self, table: Table, sources: Sources) -> None:
        self._table = table
        self._sources = sources
        self._warnings: dict[str, None] = {}
        self.simulated = sources.simulated
        self._unproven: dict[Finding, None] = {}
        self._recorded: dict[tuple[str, int, str], Recorded] = {}
        self._scan_chains: dict[tuple[str, int, str], Chain] = {}
        self._networks: dict[Sweep, Sweep] = {}
        self._corrections = []
        for part in table.tables("correction"):
            part.read(corrections.KEYS, ["layout", "uncertainty"])
            sweep = self._read_network(part, "file", 0, "layout")
            self._corrections.append(Correction(part, sweep))

    def __getitem__(self, key: str) -> Any:
        return self._table[key]

    def refuse(self, key: str, reason: str) -> NoReturn:
        """Stop as bad input. The message is the line, the key, its value, and then `reason`."""
        self._table.refuse(key, reason)

    def tables(self, name: str) -> list[Table]:
        """The tables of this name inside the measurement, such as its budget's lines."""
        return self._table.tables(name)

    def within(self, key: str) -> Limits:
        """The limits of a tolerance on either side of zero. There are none if the key is absent."""
        if self[key] is None:
            return Limits(lower=None, upper=None, stated_limits="")
        return Limits(lower=-self[key], upper=self[key], stated_limits=f"\u00b1{self.typed(key)}")

    def at_most(self, key: str) -> Limits:
        """An upper limit. There is none if the key is absent."""
        stated = "" if self[key] is None else f"at most {self.typed(key)}"
        return Limits(lower=None, upper=self[key], stated_limits=stated)

    def typed(self, key: str) -> str:
        """A key's quantity in the unit that the plan gives it in."""
        if key not in self._table.typed:
            return ""
        amount = parse_amount(self._table.typed[key])
        return f"{amount.number:.12g} {amount.unit}".strip()

    def sweep(self, key: str, index: int = 0) -> Sweep:
        """A recording without corrections. Take its values through `trace`."""
        return self._read_network(self._table, key, index, self._layout_key(key))

    def usual_trace(self, key: str, usual: str, index: int = 0) -> str:
        """The name of a recording's only trace, or `usual` if it has several."""
        traces = self.sweep(key, index).traces
        return traces[0].name if len(traces) == 1 else usual

    def impedance_in_place_of(self, key: str, usual: str, *, converted: bool) -> str | None:
        """The name of the recording's one impedance, unless its trace `usual` serves.

        To be `converted` to an impedance, that needs its phase and a reference impedance.
        """
        sweep = self.sweep(key)
        for trace in sweep.traces:
            is_convertible = trace.has_phase and sweep.reference_impedance
            if trace.name.casefold() == usual.casefold() and (is_convertible or not converted):
                return None
        impedance = only_impedance(sweep)
        if impedance and sum(trace.unit == "ohm" for trace in sweep.traces) > 1:
            text = f'Of its traces in ohm, "{impedance.name}" is used, as the only one with phase.'
            self._warnings[f"{sweep.path.name}: {text}"] = None
        return impedance.name if impedance else None

    def trace(
        self,
        key: str,
        name: str | None = None,
        index: int = 0,
        *,
        phase: bool = False,
        reflection: bool | None = None,
        is_reading: bool = True,
    ) -> CorrectedTrace:
        """One corrected trace, cut to the key `band` if the procedure has one.

        `reflection` says whether the procedure needs a reflection or a transmission. Without it,
        the trace's name decides. What `is_reading` came from the item through the plan's chain.
        """
        sweep = self.sweep(key, index)
        saved = [trace.name for trace in sweep.traces]
        name = name and plain_parameter(name)
        choosers = [other for other in ("trace", "traces") if other in self._table.values]
        if choosers and name and name.casefold() not in map(str.casefold, saved):
            found = ", ".join(map(as_toml, saved[:30]))
            self.refuse(key, f'has no "{name}", but {found}. Choose with the key {choosers[0]}')
        trace = sweep.trace(name)
        if trace.placeholder:
            level = "one" if trace.values[0] == 1 else "zero"
            cause = f"it is {level} throughout, as when the instrument only filled it in"
            self.refuse(key, f"has no measured {trace.name}: {cause}. Measure it again")
        if phase and not trace.has_phase:
            self.refuse(key, f"has no phase in {trace.name}. Save it as complex data")
        if trace.unit == "ohm":  # the analyser has allowed for the connection, whatever the name
            reflection = True
        elif reflection is None:
            reflection = is_reflection(trace.name)
        elif port_numbers(trace.name) and reflection != is_reflection(trace.name):
            needed = "reflection, such as S11" if reflection else "transmission, such as S21"
            found = "a transmission" if reflection else "a reflection"
            self.refuse(key, f"gives {trace.name}, {found}. This needs a {needed}")
        inside = self._in_band(key, trace.frequency)
        frequency = trace.frequency[inside]
        ports = None
        if is_reading:
            self._refuse_copy(key, index, Recorded(sweep, trace.name, as_ratio(trace)))
            self._check_alive(sweep, trace, inside)
            whole = ports_of_trace(sweep, trace, reflection)
            ports = Ports(*(np.broadcast_to(array, inside.shape)[inside] for array in whole))
        chain, unit = self._chain(key, trace, frequency, ports, impedances_of(sweep, trace))
        values = chain.corrected(trace.values[inside], trace.unit)
        return CorrectedTrace(trace.name, frequency, values, unit, chain=chain)

    def scan(self, key: str, index: int = 0, *, is_reading: bool = True) -> Scan:
        """A scan with every component corrected. `is_reading` is as for `trace`."""
        scan = self._read(read_scan, self._table, key, index, self._layout_key(key))
        components = []
        for component in scan.components:
            ports = None
            if is_reading:
                self._refuse_copy(key, index, Recorded(scan, component.name, component.values))
                ports = ports_of_component(component.name)
            chain, unit = self._chain(key, component, scan.frequencies, ports, ())
            self._scan_chains[key, index, component.name.casefold()] = chain
            values = chain.corrected(component.values, component.unit)
            components.append(Component(component.name, values, unit))
        return dataclasses.replace(scan, components=tuple(components))

    def scan_chain(self, key: str, component: str, index: int = 0) -> Chain:
        """The chain [frequency] of one component of a scan that has been read."""
        return self._scan_chains[key, index, component.casefold()]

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
        return findings + [found for part in self._corrections for found in part.findings()]

    def unproven(self) -> list[Finding]:
        """Why the files cannot be relied on, if so. Call it after the procedure."""
        return list(self._unproven)

    def _layout_key(self, key: str) -> str:
        return f"{key}_layout" if f"{key}_layout" in self._table.typed else "layout"

    def _read_network(self, table: Table, key: str, index: int, layout: str) -> Sweep:
        saved = self._read(read_sweep, table, key, index, layout)
        if saved not in self._networks:
            self._networks[saved] = with_plain_reference(saved, partial(table.refuse, key))
            self._warn_of(self._networks[saved])
        return self._networks[saved]

    def _warn_of(self, reading: Sweep | Scan) -> None:
        self._warnings.update({f"{reading.path.name}: {text}": None for text in reading.warnings})

    def _read(
        self, reader: Callable[..., Reading], table: Table, key: str, index: int, layout: str
    ) -> Reading:
        name = table[key][index] if isinstance(table[key], list) else table[key]
        stated = read_layout(table, layout)
        if (
            isinstance(table[key], list)
            and isinstance(name, str)
            and len(stated.heights) == len(table[key])
        ):
            stated = dataclasses.replace(stated, heights=(stated.heights[index],))
        reading = self._sources.read(reader, table, key, name, stated)
        self._warn_of(reading)
        self.simulated |= reading.simulated
        if contradiction(reading, stated) or _is_at_another_impedance(reading, stated.ohms):
            text = "The plan's layout contradicts a file, and the results depend on which is right."
            self._unproven[Finding("doubt", text)] = None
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

    def _refuse_copy(self, key: str, index: int, recorded: Recorded) -> None:
        place = key, index, recorded.name.casefold()
        for other_place, other in self._recorded.items():
            if other_place != place and is_copy(other, recorded, self.simulated):
                self.refuse(
                    key,
                    f"gives one recording twice: {recorded.name} of {recorded.file.path.name} is "
                    f"a copy of {other.name} of {other.file.path.name}. Record each on its own",
                )
        self._recorded[place] = recorded

    def _check_alive(self, sweep: Sweep, trace: Trace, inside: NDArray[np.bool_]) -> None:
        frozen = frozen_stretch(trace, self.simulated)
        if frozen and inside[frozen].any():
            fact = (
                f"{trace.name} of {sweep.path.name} repeats one value from "
                f"{frequency_range(trace.frequency[frozen])}, so nothing was measured there."
            )
            self._unproven[Finding.of("doubt", fact, "Sweep again.")] = None

    def _chain(
        self,
        key: str,
        item: Trace | Component,
        frequency: NDArray[Any],
        ports: Ports | None,
        ohms: tuple[float, ...],
    ) -> tuple[Chain, str]:
        """The corrections that concern a trace or a component, and the unit that they give it."""
        is_reading = ports is not None
        reflection = ports is not None and bool(np.all(ports.source == ports.receiver))
        parts, unit = [], item.unit
        for correction in self._corrections:
            if correction.concerns(key, item.name, is_reading):
                correction.on_readings |= is_reading
                parts.append(correction.part(item, frequency, reflection, ohms))
                unit = correction.corrected_unit(item.name, unit)
            else:
                parts.append(Part())
        return Chain(tuple(parts), ports, makes_a_field=unit != item.unit), unit
