"""The loop in a TEM cell, against closed forms, Kanda's loop and planted faults."""

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures import simulation
from nearfield_conformance.lab.procedures.tem_cell.example import (
    FREQUENCY,
    recordings,
    transmission,
)
from scipy.special import i0e

PROCEDURE = "tem-cell"
OMEGA = 2 * np.pi * FREQUENCY
MU_0 = 4e-7 * np.pi
DIODES = {
    "h_recording": "h.csv",
    "e_recording": "e.csv",
    "detector": "diode",
    "diode_slope": "27 mV",
    "diode_floor": "0.01 uV",
}


def diode_files(paths, dbm=50.0, polarity=1):
    """An unloaded diode gives slope ln I0(amplitude/slope)."""
    slope = 0.027
    watts = 1e-3 * 10 ** (dbm / 10)
    drive = np.abs(paths) * np.sqrt(2 * 50 * watts) / slope
    volts = polarity * slope * (drive + np.log(i0e(drive)))  # i0e(x) is exp(-x) I0(x)
    return {
        f"{name}.csv": simulation.csv(
            "Diodes",
            {
                "frequency [MHz]": FREQUENCY / 1e6,
                "power [dBm]": np.full(FREQUENCY.size, dbm),
                "sum [mV]": 1e3 * pair[:, 0],
                "difference [mV]": 1e3 * pair[:, 1],
            },
        )
        for name, pair in zip("he", volts, strict=True)
    }


def test_the_magnetic_factor_is_faradays_at_low_frequency(bench):
    made = bench(PROCEDURE, chain_loss="0 dB")
    inductance = MU_0 * 0.05 * (np.log(8 * 0.05 / 0.002) - 2)
    current = OMEGA[0] * MU_0 * np.pi * 0.05**2 / abs(400 + 1j * OMEGA[0] * inductance)
    volts = np.sqrt(2 * 50 * 200) * current  # the power of both loads, in 50 ohm
    assert made.value("h_factor", "nominal")[0] == pytest.approx(-20 * np.log10(volts), abs=0.005)


def test_the_measured_factor_follows_from_the_septum(bench):
    # Each output reads 0.01 in its own position, and 1e-4 in the other.
    paths = np.full((2, FREQUENCY.size, 2), 1e-4) + 0.0099 * np.eye(2)[:, None]
    made = bench(PROCEDURE, recordings(paths), septum_distance="500 mm")
    # 1 V across 0.5 m is 2 V/m, and gives 10 mV.
    assert made.value("e_factor") == pytest.approx(46.0206, abs=0.005)
    # The impedance of free space is 51.5206 dB(ohm).
    assert made.value("h_factor") == pytest.approx(46.0206 - 51.5206, abs=0.005)
    assert made.value("e_in_h") == pytest.approx(1.0, abs=0.05)


def test_kandas_loop_has_its_known_critical_load(bench):
    keys = {"loop_radius": "160 mm", "wire_radius": "20 mm", "septum_distance": "445 mm"}
    made = bench(PROCEDURE, max_mode=1, gap_capacitance="0 pF", band=["10 MHz", "100 MHz"], **keys)
    at_10_and_30_mhz = made.value("critical_load", "nominal")[[0, 20]]
    assert at_10_and_30_mhz == pytest.approx([204.80, 200.52], rel=1e-4)
    assert made.says("warning", "fills 81%")


def test_a_stronger_h_output_raises_the_critical_load_in_proportion(bench):
    made = bench(PROCEDURE)
    raised = made.value("critical_load", sum_output=1.0) / made.value("critical_load")
    assert raised[0] == pytest.approx(10 ** (1 / 20), rel=1e-3)


@pytest.mark.parametrize(("dbm", "polarity"), [(40.0, 1), (60.0, -1)])
def test_diodes_agree_with_the_analyser(bench, dbm, polarity):
    band = ["30 MHz", "120 MHz"]  # where the analyser's noise is below the limits here
    analyser = bench(PROCEDURE, band=band)
    diode = bench(PROCEDURE, diode_files(transmission(), dbm, polarity), band=band, **DIODES)
    for name in ("h_factor", "e_factor", "critical_load"):
        assert diode.value(name) == pytest.approx(analyser.value(name), rel=2e-3, abs=0.03)
    assert not diode.cause


def test_a_square_law_diode_halves_the_voltmeters_error(bench):
    made = bench(PROCEDURE, diode_files(transmission(), 20.0), **DIODES)
    moved = made.value("e_factor", readings=made.input("readings") * 1.01) - made.value("e_factor")
    assert moved[0] == pytest.approx(-10 * np.log10(1.01), rel=1e-3)
    assert made.says("note", "upper bounds")
    weak = bench(PROCEDURE, diode_files(transmission(), -20.0), **DIODES)
    assert weak.says("doubt", "Raise the power")


def test_a_diode_plan_certifies_and_names_a_fault(bench):
    budget = [
        {"source": "power meter", "standard": "0.1 dB", "applies_to": "power"},
        {"source": "diode", "standard": "1 mV", "applies_to": "diode_slope"},
        {"source": "offset", "standard": "0.003 uV", "applies_to": "readings", "noise": True},
    ]
    files = diode_files(transmission(series=60.0))
    measurement, results = bench(PROCEDURE, files, budget, run=False, **DIODES).certified()
    assert measurement.verdict == "fail"
    assert "a bad joint" in measurement.findings[0].text
    assert 0.2 < results["h_factor"].expanded[0] < 0.4


def test_sensitivities_match_a_changed_plan(bench):
    made, larger = bench(PROCEDURE), bench(PROCEDURE, loop_radius="50.03 mm")
    for name in ("e_factor", "critical_load"):
        before = made.value(name, "nominal")
        linearised = made.value(name, "nominal", loop_radius=0.05003) - before
        assert linearised == pytest.approx(larger.value(name, "nominal") - before, rel=0.01)


# The words that the diagnosis must use, and the readings of a bench with that fault.
FAULTS = {
    "a bad joint at one gap, with about 1": lambda: transmission(series=120.0),
    "a leak of about": lambda: transmission(shunt=1 / 800),
    "stray capacitance of about": lambda: transmission(shunt=2e-12j * OMEGA),
    "weaker by about 2": lambda: transmission(arm=10 ** (-2.3 / 20)),
    "unequal cables": lambda: transmission(arm=np.exp(-0.4e-9j * OMEGA)),
    "degrees from its position in h_recording": lambda: transmission(turn=15.0),
    "outputs are exchanged": lambda: transmission()[..., ::-1],
    "level error of -3": lambda: transmission() * 10 ** (-3.2 / 20),
    "in the difference output's cable": lambda: transmission() * [1, 0.5],
    "No single known fault": lambda: transmission() + 2e-3 * (abs(FREQUENCY - 6e7) < 3e6)[:, None],
}


@pytest.mark.parametrize("words", FAULTS)
def test_each_fault_gets_its_own_name(bench, words):
    cause = bench(PROCEDURE, recordings(FAULTS[words]())).cause
    assert [other for other in FAULTS if other in cause] == [words], cause
    assert ("bad joint" in cause) == ("bad joint" in words)


def test_3_db_at_the_difference_output_gets_no_name_as_other_loads_would_give_it_too(bench):
    assert "none is named" in bench(PROCEDURE, recordings(transmission() * [1, 0.7])).cause


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"septum_distance": "90 mm"}, "less than the loop's diameter"),
        ({"traces": ["S21", "S21"]}, "same trace twice"),
        ({"power": "1 W"}, 'belongs with detector = "diode"'),
        ({"line_impedance": "75 ohm"}, "is at 50 ohm"),
        ({"detector": "diode"}, 'has no "sum". Set traces to 2 of: S11'),
        ({**DIODES, "diode_floor": None}, "diode_floor is missing"),
        ({**DIODES, "power": "1 W"}, "is also a column"),
    ],
)
def test_bad_input_is_refused(bench, keys, message):
    with pytest.raises(UsageError, match=message):
        bench(PROCEDURE, diode_files(transmission()), **keys)
