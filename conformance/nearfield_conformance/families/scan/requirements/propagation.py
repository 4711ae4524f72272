"""Plane-to-plane propagation by the angular spectrum."""

from collections.abc import Iterator

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ...free_space import wavenumber
from ..cases import lattice
from ..closed_forms import Array
from ..operations import PROPAGATE

# At 10 GHz these steps carry both travelling and evanescent waves.
_PLANE: Arguments = {"frequency": 1e10, "spacing": np.array([0.007, 0.009])}


def _scans(draw: Draw) -> Iterator[Case | Arguments]:
    usual = _PLANE | {"X": 5, "Y": 4, "distance": 0.01, "padding": 2, "max_gain": 1.0}
    for change, exposes in (
        ({"padding": 1}, "padding when none is asked for"),
        ({"padding": 3, "X": 3, "Y": 5}, "the wavenumbers of an odd transform, or a power of two"),
        ({"padding": 16, "X": 2, "Y": 3}, "a limit on padding"),
        ({"X": 1}, "a single row refused"),
        ({"Y": 1}, "a single column refused"),
        ({"X": 4}, "x and y confused in a square scan"),
        ({"X": 13, "Y": 9}, "a larger scan"),
        ({"distance": 0.0}, "division by the distance"),
        ({"distance": 0.0, "max_gain": 0.0}, "a shortcut at zero distance"),
        ({"distance": 1e-6}, "a small distance rounded to zero"),
        ({"distance": 3.0}, "the paraxial approximation, or a rounded speed of light"),
        ({"max_gain": 0.0}, "evanescent waves kept when they should be dropped"),
        ({"max_gain": 0.1}, "the cap applied only backwards, or to travelling waves"),
        ({"distance": -0.01}, "evanescent waves decaying backwards"),
        ({"distance": -0.01, "max_gain": 20.0}, "waves past the cap dropped instead of capped"),
        ({"distance": -0.01, "max_gain": 1e6}, "evanescent waves never restored"),
        ({"distance": -30.0}, "overflow on the way back"),
        ({"frequency": 9e3, "spacing": [1e-6, 2e-6], "distance": 1e-6}, "a corner of the domain"),
        ({"frequency": 100e9, "spacing": [1.0, 0.7], "distance": 0.3}, "a corner of the domain"),
    ):
        yield Case(PROPAGATE.sample(draw, **usual | change), exposes)
    for _ in range(10):
        yield draw.case(PROPAGATE.sample)


frozen_cases("SCAN-101", PROPAGATE, _scans)
fresh_cases("SCAN-102", PROPAGATE)
refusals("SCAN-103", PROPAGATE)


def _periodic_wave(draw: Draw) -> Arguments:
    cycles = np.array([draw.integer(-3, 3), draw.integer(-2, 2)])
    return {"cycles": cycles, "distance": draw.uniform(-0.01, 0.01)}


@requirement(
    "SCAN-104",
    "A wave that fits the scan is multiplied by exp(-j kz distance), in either direction",
    operation=PROPAGATE,
    evidence="closed-form",
    source=PROPAGATE.source,
    limit=NUMERICAL,
    cases=drawn(_periodic_wave, 10),
)
def one_wave(subject: Subject, cycles: Array, distance: float) -> Comparison:
    turns = cycles / [7, 6]
    samples = np.exp(-2j * np.pi * (np.moveaxis(np.indices((7, 6)), 0, -1) @ turns))
    kz = np.conj(
        np.sqrt(wavenumber(1e10) ** 2 - norm(2 * np.pi * turns / _PLANE["spacing"]) ** 2 + 0j)
    )
    got = subject(PROPAGATE, **_PLANE, samples=samples, distance=distance, padding=1, max_gain=1e6)
    return close(got, samples * np.exp(-1j * kz * distance))


def _periodic_scan(draw: Draw) -> Arguments:
    return {"samples": draw.phasors((5, 6)), "distance": draw.uniform(-0.01, 0.01)}


@requirement(
    "SCAN-105",
    "Going there and back restores a periodic scan, evanescent waves included",
    operation=PROPAGATE,
    evidence="property",
    source=PROPAGATE.source,
    limit=NUMERICAL,
    cases=drawn(_periodic_scan, 10),
)
def round_trip(subject: Subject, samples: Array, distance: float) -> Comparison:
    rest = _PLANE | {"padding": 1, "max_gain": 1e6}
    there = subject(PROPAGATE, samples=samples, distance=distance, **rest)
    return close(subject(PROPAGATE, samples=there, distance=-distance, **rest), samples)


@requirement(
    "SCAN-106",
    "With evanescent waves dropped, a periodic scan has the same norm at every distance",
    operation=PROPAGATE,
    evidence="property",
    source=PROPAGATE.source,
    limit=NUMERICAL,
    cases=drawn(_periodic_scan, 10),
)
def lossless(subject: Subject, samples: Array, distance: float) -> Comparison:
    near, far = (
        norm(subject(PROPAGATE, **_PLANE, samples=samples, distance=d, padding=1, max_gain=0.0))
        for d in (distance, 0.5)
    )
    return close(far, near, scale=samples)


def beam(z: float) -> Array:
    """An exact beam at 10 GHz on 21 x 17 points: that of a point source at z = -45j mm."""
    points = lattice([0, 0, z], [0.009, 0.011, 1], (21, 17, 1))[:, :, 0] + [-0.003, 0.002, 0.045j]
    r = np.sqrt((points**2).sum(axis=-1))
    return np.asarray(np.exp(-1j * wavenumber(1e10) * (r - 0.045j)) / r)


@requirement(
    "SCAN-107",
    "A beam that stays within the scan arrives as its exact field, forwards and backwards",
    operation=PROPAGATE,
    evidence="closed-form",
    source=PROPAGATE.source,
    limit=Limit(
        0.01,
        "What lies outside the scan is lost: the field at its edge is up to 0.4 % of the peak.",
    ),
    cases=listed([{"start": 0.015, "end": 0.035}, {"start": 0.035, "end": 0.015}]),
)
def exact_beam(subject: Subject, start: float, end: float) -> Comparison:
    plane = {"frequency": 1e10, "spacing": [0.009, 0.011], "padding": 2, "max_gain": 1.0}
    return close(subject(PROPAGATE, **plane, samples=beam(start), distance=end - start), beam(end))
