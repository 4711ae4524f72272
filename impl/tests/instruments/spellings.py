"""One sweep or scan, written out in every form that is read. Nothing here uses the readers.

A sweep's writer takes frequencies in Hz and a reflection at 50 ohm. A scan's takes positions
[point][xyz] in m, with x running fastest, and H [point][xyz] in A/m at `HERTZ`.
"""

from itertools import product

import numpy as np

HERTZ = 100e6
FREQUENCY_UNITS = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
AXES = "xyz"


def rows(*columns, separator=" "):
    table = np.column_stack(columns)
    return "".join(separator.join(f"{number:.12e}" for number in row) + "\n" for row in table)


def parts(values, form):
    first = {"RI": values.real, "MA": abs(values), "DB": 20 * np.log10(abs(values))}[form]
    return first, values.imag if form == "RI" else np.angle(values, deg=True)


def impedance(s11):
    return 50 * (1 + s11) / (1 - s11)


def _touchstone(version, parameter, form, unit):
    def write(frequency, s11):
        z = impedance(s11) / (50 if version == 1 else 1)
        values = {"S": s11, "Z": z, "Y": 1 / z}[parameter]
        options = f"# {unit} {parameter} {form} R 50\n"
        data = rows(frequency / FREQUENCY_UNITS[unit], *parts(values, form))
        if version == 1:
            return options + data
        counts = f"[Number of Ports] 1\n[Number of Frequencies] {len(s11)}\n"
        return f"[Version] 2.0\n{options}{counts}[Network Data]\n{data}[End]\n"

    return write


def _citifile(name, form):
    def write(frequency, s11):
        head = f"CITIFILE A.01.01\nNAME a\nVAR FREQ MAG {len(s11)}\nDATA S[1,1] {name}\n"
        data = rows(*parts(s11, form), separator=",")
        return f"{head}VAR_LIST_BEGIN\n{rows(frequency)}VAR_LIST_END\nBEGIN\n{data}END\n"

    return write


def _table(head, form, unit, separator, of=lambda s11: s11):
    """In `head`, a bar stands for the separator and @ for the unit of frequency."""

    def write(frequency, s11):
        data = rows(frequency / FREQUENCY_UNITS[unit], *parts(of(s11), form), separator=separator)
        text = head.replace("|", separator).replace("@", unit) + "\n"
        return text + (data.replace(".", ",") if separator == ";" else data)

    return write


def _two_blocks(frequency, s11):
    text = '4294A REV1.00\n"MEASURE PARAMETER: IMPEDANCE MAG PHASE (DEG)"\n'
    for trace, values in zip("AB", parts(impedance(s11), "MA"), strict=True):
        text += f'\n"TRACE: {trace}"\n\n"Frequency"\t"Data Trace Real"\t"Data Trace Imag"\n'
        text += rows(frequency, values, 0 * values, separator="\t")
    return text


_REFLECTION_HEADS = [
    ("Frequency (@)|S11 real|S11 imag", "RI"),
    ("freq[@]|re:Trc1_S11|im:Trc1_S11", "RI"),
    ("f/@|Re(S11)|Im(S11)", "RI"),
    ("Freq|S11|\n@|Re.|Im.", "RI"),
    ("|S11|\nf [@]|real|imag", "RI"),
    ("Date|2026/03/04\nFrequency unit: @\nFrequency|S11 (dB)|S11 (deg)", "DB"),
    ("Frequency in @|S11 in dB|Phase in \u00b0", "DB"),
    ("BEGIN CH1_DATA\nFreq(@)|S11(MAG)|S11(DEG)", "MA"),
    ("%Frequency (@)|S1,1 Mag|S1,1 Phase (\u00b0)", "MA"),
]
_IMPEDANCE_HEADS = [
    ("Frequency(@)| R(Ohm)-data| X(Ohm)-data", "RI"),
    ("Frequency (@)|Impedance (Real)|Impedance (Imag)", "RI"),
    ("freq/@|Z'/Ohm|Z''/Ohm", "RI"),
    ("Frequency (@)|Z (Ohm)|theta (deg)", "MA"),
    ("Frequency (@)|Impedance Magnitude (\u03a9)|Impedance Phase (\u00b0)", "MA"),
]
_DIALECTS = list(product(FREQUENCY_UNITS, ",;\t"))

# By the file's name. Those named for Z give the impedance, and the others S11.
SWEEPS = {
    **{
        f"touchstone-{'-'.join(map(str, choice))}.s1p": _touchstone(*choice)
        for choice in product((1, 2), "SZY", ("RI", "MA", "DB"), FREQUENCY_UNITS)
    },
    **{
        f"citi-{name}.cti": _citifile(name, form)
        for name, form in (("RI", "RI"), ("MAGANGLE", "MA"), ("DBANGLE", "DB"))
    },
    **{
        f"table-{number}.csv": _table(*head, *dialect)
        for number, (head, dialect) in enumerate(product(_REFLECTION_HEADS, _DIALECTS))
        if dialect[1] not in head[0]
    },
    **{
        f"Z-table-{number}.csv": _table(*head, *dialect, impedance)
        for number, (head, dialect) in enumerate(product(_IMPEDANCE_HEADS, _DIALECTS))
    },
    "Z-blocks.txt": _two_blocks,
}


def _columns(h, form):
    return [part for component in h.T for part in parts(component, form)]


def _scan_table(pair, form, separator, unit="mm", rule=""):
    def write(positions, h):
        head = [f"{axis} [{unit}]" for axis in AXES]
        head += [text.replace("@", f"H{axis}") for axis in AXES for text in pair]
        places = positions * {"m": 1, "cm": 100, "mm": 1000}[unit]
        data = rows(places, *_columns(h, form), separator=separator)
        return separator.join(head) + f"\n{rule}{data}"

    return write


def _feko(positions, h):
    counts = "".join(
        f"#No. of {axis} Samples: {np.unique(values).size}\n"
        for axis, values in zip("XYZ", positions.T, strict=True)
    )
    names = "".join(f' "Re(H{axis})" "Im(H{axis})"' for axis in AXES)
    return (
        f"##File Type: Magnetic Near Field\n##File Format: 8\n\n#Frequency: {HERTZ:E}\n"
        f"#Coordinate System: Cartesian\n{counts}#Result Type: Magnetic Field Values\n"
        f'#No. of Header Lines: 1\n# "X" "Y" "Z"{names}\n{rows(positions, *_columns(h, "RI"))}'
    )


def _hfss(positions, h):
    head = 'X, Y, Z, Complex Vector data "<Hx,Hy,Hz>"\n'
    return head + rows(positions, *_columns(h, "RI"))


def _nec(positions, h):
    return (
        f"NUMERICAL ELECTROMAGNETICS CODE\n FREQUENCY : {HERTZ / 1e6:.4E} MHz\n\n"
        " -------- NEAR MAGNETIC FIELDS ---------\n\n"
        " ------- LOCATION -------  ------- HX ------  ------- HY ------  ------- HZ ------\n"
        "  X  Y  Z  MAGNITUDE  PHASE  MAGNITUDE  PHASE  MAGNITUDE  PHASE\n"
        "  METERS  METERS  METERS  AMPS/M  DEGREES  AMPS/M  DEGREES  AMPS/M  DEGREES\n"
        f"{rows(positions, *_columns(h, 'MA'))}\n TOTAL RUN TIME: 0 msec\n"
    )


def _xml(positions, h):
    """The format holds one component, which is Hz here."""
    return (
        '<?xml version="1.0"?>\n<EmissionScan><Probe><Field>Hz</Field></Probe><Data>'
        f"<Coordinates>xyz</Coordinates><Frequencies><Unit>Hz</Unit><List>{HERTZ}</List>"
        "</Frequencies><Measurement><Format>ri</Format><Unit>A/m</Unit>"
        f"<List>\n{rows(positions, *parts(h[:, 2], 'RI'))}</List></Measurement></Data>"
        "</EmissionScan>\n"
    )


# By the file's name: the writer, and the layout that the file needs besides its frequency.
SCANS = {
    "parts.csv": (_scan_table(("@ real [A/m]", "@ imag [A/m]"), "RI", ","), {}),
    "parts-without-unit.csv": (_scan_table(("@ real", "@ imag"), "RI", ",", "m"), {"unit": "A/m"}),
    "functions.txt": (_scan_table(("Re(@) [A/m]", "Im(@) [A/m]"), "RI", "\t", "cm"), {}),
    "levels.csv": (_scan_table(("@ [dBA/m]", "@ phase [deg]"), "DB", ";"), {}),
    "polar.csv": (_scan_table(("|@| (A/m)", "arg(@) (deg)"), "MA", ","), {}),
    "cst.txt": (_scan_table(("@Re [A/m]", "@Im [A/m]"), "RI", "   ", rule="-" * 90 + "\n"), {}),
    "feko.hfe": (_feko, {}),
    "hfss.fld": (_hfss, {"unit": "A/m"}),
    "nec.out": (_nec, {}),
    "scan.xml": (_xml, {}),
    "bare.dat": (
        lambda positions, h: rows(positions, *parts(h[:, 2], "RI")),
        {"columns": "x [m], y [m], z [m], Hz real [A/m], Hz imag [A/m]"},
    ),
}
