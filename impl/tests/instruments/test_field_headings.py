"""Headings of field components. "Hz" is also the z component of H."""

import pytest
from nearfield import instruments

POINTS = ("0,0", "5,0", "0,5", "5,5")


@pytest.fixture
def scan(tmp_path):
    def scan(headings, cells, **stated):
        rows = "".join(f"{point},{cells}\n" for point in POINTS)
        (tmp_path / "a.csv").write_text(f"x [mm],y [mm],{headings}\n{rows}")
        return instruments.read(tmp_path / "a.csv", **stated)

    return scan


@pytest.mark.parametrize("name", ["Hx", "Hz"])
@pytest.mark.parametrize(
    ("headings", "cells", "value"),
    [
        ("@Re [A/m],@Im [A/m]", "3,4", 3 + 4j),
        ("Re(@),Im(@)", "3,4", 3 + 4j),
        ("Re(@) [A/m],Im(@) [A/m]", "3,4", 3 + 4j),
        ("Re@,Im@", "3,4", 3 + 4j),
        ("@ real,@ imag", "3,4", 3 + 4j),
        ("@_re,@_im", "3,4", 3 + 4j),
        ("@ 1 MHz real,@ 1 MHz imag", "3,4", 3 + 4j),
        ("@ mag,@ phase [deg]", "3,90", 3j),
        ("|@|,arg(@) [deg]", "3,90", 3j),
        ("@,@ phase deg", "3,90", 3j),
        ("@ [A/m]", "3", 3),
        ("@ mag", "3", 3),
        ("|@|", "3", 3),
        ("@", "3", 3),
    ],
)
def test_a_component_in_each_spelling(scan, name, headings, cells, value):
    (component,) = scan(headings.replace("@", name), cells, unit="A/m").components
    assert (component.name, component.unit) == (name, "A/m")
    assert component.values[:, 0] == pytest.approx([value] * 4)


def test_a_bare_hz_beside_the_other_components_is_a_field(scan):
    found = scan("Hx,Hy,Hz", "1,2,3", unit="A/m")
    assert [c.values[0, 0] for c in found.components] == [1, 2, 3]


@pytest.mark.parametrize("value", ["level [dBm]", "Hx [A/m]"])
def test_a_bare_hz_before_a_value_with_its_unit_is_the_frequency(scan, value):
    assert list(scan(f"Hz,{value}", "1000,2").frequencies) == [1000]
