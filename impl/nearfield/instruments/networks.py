"""A sweep as scikit-rf's `Network`, and back.

Only arrays pass between them: `skrf.Network(path)` would try to unpickle the file.
"""

from pathlib import Path
from typing import Any

import numpy as np
import skrf

from . import sweeps
from .errors import ReadError
from .headings import is_parameter
from .layout import Layout
from .model import Sweep, Trace
from .references import WAVE_DEFINITIONS, Reference
from .source import Source
from .touchstone import parameter_name
from .touchstone_reference import other_comments


def to_network(sweep: Sweep, wave_definition: str | None = None) -> skrf.Network:
    """The sweep's S matrix. Its comments and warnings become the network's comments."""
    ports = 0 if sweep.s is None else sweep.s.shape[1]
    in_matrix = {parameter_name(row, column) for row, column in np.ndindex(ports, ports)}
    left_out = [t for t in sweep.traces if is_parameter(t.name) and t.name not in in_matrix]
    if sweep.s is None or left_out:
        names = ", ".join(trace.name for trace in sweep.traces[:20])
        problem = f"its traces ({names}) make no full matrix of complex S-parameters"
        remedy = "Save every S-parameter with its phase, or take one trace with trace(NAME)"
        raise ReadError.at(sweep.path, None, problem, remedy)
    for trace in sweep.traces:
        if trace.name in in_matrix and trace.unit:
            problem = f"its {trace.name} is in {trace.unit}, and an S-parameter is a plain ratio"
            raise ReadError.at(sweep.path, None, problem, "Save it in dB, or without a unit")
    reference = sweep._reference
    if reference is None and sweep._has_own_reference:
        problem = "its traces have different reference impedances"
        raise ReadError.at(sweep.path, None, problem, "Save each sweep in a file of its own")
    if reference is None:
        problem = "its reference impedance is not known"
        remedy = 'If you know it, state it: read(path, reference_impedance="NUMBER ohm")'
        raise ReadError.at(sweep.path, None, problem, remedy)
    frequency = sweep.traces[0].frequency
    notes = other_comments([*sweep.comments, *(f"Warning: {text}" for text in sweep.warnings)])
    return skrf.Network(
        frequency=skrf.Frequency.from_f(frequency.copy(), unit="Hz"),
        s=sweep.s.copy(),
        # One row for each frequency, since scikit-rf would take a flat list either way.
        z0=np.broadcast_to(reference.ohms[:, :ports], (len(frequency), ports)).copy(),
        s_def=_waves(sweep, reference, wave_definition),
        name=sweep.path.stem,
        comments="\n".join(notes),
    )


def _waves(sweep: Sweep, reference: Reference, stated: str | None) -> Any:
    choices = ", ".join(map(repr, WAVE_DEFINITIONS))
    if stated not in (None, *WAVE_DEFINITIONS):
        raise ReadError(f"{stated!r:.80} is no wave definition. Give one of {choices}.")
    if reference.lacks_waves and not stated:
        problem = f"it is at {reference}, and does not say how its waves are defined"
        remedy = f"If you know, call to_network(wave_definition=...) with one of {choices}"
        raise ReadError.at(sweep.path, None, problem, remedy)
    if stated and reference.waves not in (None, stated) and reference.ohms.imag.any():
        problem = f"it holds {reference.waves} waves, not {stated} waves"
        raise ReadError.at(sweep.path, None, problem, "Leave wave_definition out")
    return stated or reference.waves or "power"


def from_network(network: skrf.Network) -> Sweep:
    """The network's S-parameters, with the checks and warnings that a file's would get."""
    if not isinstance(network, skrf.Network):
        raise ReadError(f"{network!r:.80} is no skrf.Network. To open a file, call read(path).")
    source = Source(network.name or "network", Layout())
    _refuse_what_no_sweep_holds(source, network)
    for comment in (network.comments or "").splitlines():
        source.note(comment)
    if network.noisy:
        source.warnings.append("The network's noise parameters were left out.")
    frequency, s = np.array(network.f, dtype=float), np.array(network.s, dtype=complex)
    reference = Reference.of(network.z0, network.s_def)
    traces = sweeps.checked(
        source,
        [
            Trace(
                parameter_name(row, column), frequency, s[:, row, column], "", _reference=reference
            )
            for row, column in np.ndindex(network.nports, network.nports)
        ],
    )
    return Sweep(
        path=Path(source.label),
        files=(),
        kind=f"scikit-rf network, {network.nports}-port S-parameters",
        comments=tuple(source.comments),
        warnings=tuple(source.warnings),
        traces=traces,
        s=sweeps.s_matrix(traces),
    )


def _refuse_what_no_sweep_holds(source: Source, network: skrf.Network) -> None:
    if not len(network.f) or len(network.f) != len(network):
        raise source.error(None, "it has no points", "Give it frequencies and S-parameters")
    if not all(np.isfinite(values).all() for values in (network.s, network.f, network.z0)):
        raise source.error(None, "some of its values are not finite", "Leave those points out")
    if any(mode != "S" for mode in network.port_modes):
        raise source.error(None, "it has mixed-mode ports", "Convert it with gmm2se first")
