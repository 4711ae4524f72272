"""Take a cable, an attenuator, an amplifier or a probe's factor out of a reading."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from nearfield.instruments import Component, Sweep, Trace
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from .chain import FIELD_UNITS, Part
from .keys import FILE, FLAG, TEXT, Key, Table, choice, fold
from .ports import is_reflection

KEYS = (
    Key(
        "kind",
        choice("cable", "attenuator", "fixture", "amplifier", "probe"),
        "What lies between the item and the instrument.",
        "cable",
    ),
    Key("file", FILE, "Its two-port sweep, or a table of frequency and decibels.", "cable.s2p"),
    Key("trace", TEXT, "The table's column, if it has several.", "loss", optional=True),
    Key("applies_to", TEXT, "One recording's key, or one trace's name.", "S21", optional=True),
    Key("extrapolate", FLAG, "Hold the end values outside the file's range.", True, default=False),
)

# Rounding in a file must not count as a gap in its range.
SAME_FREQUENCY = 1e-6


@dataclass
class Correction:
    """One `[[measurement.correction]]` and its file."""

    table: Table
    sweep: Sweep
    used: bool = False
    on_readings: bool = False
    held: bool = False

    def concerns(self, key: str, trace: str, is_reading: bool) -> bool:
        """Whether it applies to this trace of the recording under `key`.

        What the instrument did not read through it, such as a known field, must be named outright.
        """
        wanted = self.table["applies_to"]
        if wanted is None:
            return is_reading
        names_this_trace = fold(wanted) == fold(trace) and (is_reading or not self.on_readings)
        return names_this_trace or fold(wanted) == fold(key)

    def part(
        self, item: Trace | Component, frequency: Any, reflection: bool, ohms: tuple[float, ...]
    ) -> Part:
        """How it acts on a trace or a component, at these frequencies, between ports of `ohms`."""
        self.used = True
        trace = self._trace()
        self._check_range(trace, frequency)
        own = self.sweep.reference_impedance
        if own and ohms and not any(np.allclose(own, port) for port in ohms):
            mine, theirs = (" and ".join(dict.fromkeys(f"{z:g}" for z in of)) for of in (own, ohms))
            self.table.refuse("file", f"is at {mine} ohm, the recording at {theirs} ohm")
        if item.unit in ("ohm", "S", "deg", "s"):
            self.table.refuse("file", f"cannot correct {item.name}, which is in {item.unit}")
        through = self._interpolate(trace.frequency, self._transmission(trace), frequency)
        if not reflection:
            return Part(through, passes=1)
        if self._is_two_port() and item.has_phase:
            return self._whole_two_port(through, frequency)
        return Part(through**2, passes=2)

    def corrected_unit(self, name: str, unit: str) -> str:
        """The unit of a trace in `unit`, once this has been taken out of it."""
        own = self._trace().unit
        if own in ("", "dB"):
            return unit
        if self.table["kind"] != "probe" or (unit, own) not in FIELD_UNITS:
            problem = f"is in {own}, which cannot correct {name} in {unit or 'no unit'}"
            remedy = "Give a plain loss, gain or factor in dB"
            if own in ("dBohm", "dBV/A"):
                remedy = 'For a transfer impedance, give kind = "probe" and its negative in dB(S)'
            self.table.refuse("file", f"{problem}. {remedy}")
        return FIELD_UNITS[unit, own]

    def findings(self) -> list[Finding]:
        """What was done, for the certificate."""
        part = f"The {self.table['kind']} of {self.table['file']}"
        done = f"{part} was taken out of {self.table['applies_to'] or 'the readings'}."
        if self.held:
            held = "Outside the file's range, its end values were held."
            findings = [Finding("warning", f"{done} {held}")]
        else:
            findings = [Finding("note", done)]
        if not self.table.tables("uncertainty"):
            fact = f"{part} has no uncertainty of its own in the plan."
            advice = "Unless another line covers it, add a [[measurement.correction.uncertainty]]."
            findings.append(Finding.of("warning", fact, advice))
        return findings

    def _is_two_port(self) -> bool:
        return self.sweep.s is not None and self.sweep.s.shape[1] == 2 and not self.table["trace"]

    def _trace(self) -> Trace:
        names = [trace.name for trace in self.sweep.traces]
        trace = self.sweep.trace(self.table["trace"] or ("S21" if "S21" in names else None))
        if (trace.placeholder and trace.name.startswith("S")) or is_reflection(trace.name):
            self.table.refuse("file", f"has no measured transmission: {trace.name} is none")
        return trace

    def _transmission(self, trace: Trace) -> NDArray[Any]:
        """What the reading was multiplied by on its way to the instrument."""
        if trace.has_phase or trace.unit == "":
            if not trace.values.all():
                self.table.refuse("file", "has a transmission of zero, which cannot be undone")
            return trace.values
        if not trace.unit.startswith("dB"):
            self.table.refuse("file", f"is in {trace.unit}. Give the correction in dB")
        # Tables give a passive part's loss with either sign. A probe's factor is to be added.
        kind = self.table["kind"]
        if kind in ("amplifier", "probe"):
            sign = 1 if kind == "amplifier" else -1
        else:
            sign = -1 if np.mean(trace.values) > 0 else 1
        return np.asarray(10 ** (sign * trace.values / 20))

    def _check_range(self, trace: Trace, frequency: NDArray[Any]) -> None:
        if frequency.size == 0:
            self.table.refuse("file", "needs the recording's frequency. State it under layout")
        if covers(trace.frequency, frequency.min(), frequency.max()):
            return
        if not self.table["extrapolate"]:
            self.table.refuse(
                "file",
                f"covers {frequency_range(trace.frequency)}, but {frequency_range(frequency)} is "
                "needed. Narrow the band, measure it wider, or set extrapolate = true",
            )
        self.held = True

    def _interpolate(self, known: Any, values: Any, frequency: Any) -> Any:
        """Decibels and phase, each straight against frequency, as a cable's nearly are."""
        size = np.exp(np.interp(frequency, known, np.log(np.abs(values))))
        if not np.iscomplexobj(values):
            return size
        phase = np.unwrap(np.angle(values))
        if (
            np.abs(np.diff(phase)).max(initial=0) > np.pi / 2
            and not np.isin(frequency, known).all()
        ):
            self.table.refuse(
                "file", "turns by over 90 degrees between points. Sweep it more finely"
            )
        return size * np.exp(1j * np.interp(frequency, known, phase))

    def _whole_two_port(self, through: Any, frequency: Any) -> Part:
        """For de-embedding a reflection. Port 1 faces the instrument."""
        s11, s22, s12 = (self.sweep.trace(name) for name in ("S11", "S22", "S12"))
        back = through  # a passive part is reciprocal, where the analyser left S12 out
        if not s12.placeholder:
            back = self._interpolate(s12.frequency, self._transmission(s12), frequency)
        return Part(
            through=through * back,
            passes=2,
            s11=_reflection(s11, frequency),
            s22=_reflection(s22, frequency),
            de_embedded=True,
        )


def _reflection(trace: Trace, frequency: Any) -> Any:
    """A port that the analyser did not measure is taken as matched."""
    return np.interp(frequency, trace.frequency, trace.values * (not trace.placeholder))


def covers(frequency: NDArray[Any], low: float, high: float) -> bool:
    """Whether ascending frequencies reach from `low` to `high`."""
    slack = 1 + SAME_FREQUENCY
    return bool(frequency[0] <= low * slack and high <= frequency[-1] * slack)


def frequency_range(frequency: NDArray[Any]) -> str:
    """Such as "9 kHz to 30 MHz"."""
    return " to ".join(prefixed(end, "Hz") for end in np.unique([frequency.min(), frequency.max()]))
