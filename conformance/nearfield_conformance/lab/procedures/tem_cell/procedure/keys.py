"""The keys of a plan for the TEM cell."""

from nearfield_conformance.lab.plans.keys import (
    FILE,
    TEXT,
    Key,
    choice,
    integer,
    quantity,
    several,
    span,
    tolerance,
)

from ...small_loop import MODES

KEYS = (
    Key(
        "h_recording",
        several(FILE),
        "The sum and difference outputs with the loop's axis along H and its gaps towards the "
        "septum and the wall. One file, or one for each output.",
        "h-only.s3p",
    ),
    Key(
        "e_recording",
        several(FILE),
        "The same with the loop's axis along the cell and its gaps on a line along H.",
        "e-only.s3p",
    ),
    Key(
        "detector",
        choice("analyser", "diode"),
        "An analyser gives transmission from the cell's input. Diodes give DC volts.",
        "analyser",
        default="analyser",
    ),
    Key(
        "traces",
        several(TEXT, 2),
        "The sum's and the difference's traces, if not S21 and S31 (diodes: sum and difference).",
        ["S31", "S41"],
        optional=True,
    ),
    Key("loop_radius", quantity("m"), "To the centre of the wire.", "50 mm"),
    Key("wire_radius", quantity("m"), "Half the wire's diameter.", "2 mm"),
    Key("load", quantity("ohm"), "What each balun presents to its gap.", "200 ohm"),
    Key(
        "gap_capacitance",
        quantity("F", zero=True),
        "Across each gap, beyond the loop's own.",
        "0.3 pF",
        default="0 pF",
    ),
    Key("max_mode", integer(1, 200), "The model's last mode. Kanda keeps 1.", MODES, default=MODES),
    Key(
        "chain_loss",
        quantity("dB", signed=True),
        "The loss of a balun and the hybrid, beyond the 3 dB of the split.",
        "0.6 dB",
        default="0 dB",
    ),
    Key("septum_distance", quantity("m"), "From the septum to the wall.", "330 mm"),
    Key(
        "cutoff",
        quantity("Hz"),
        "Up to here the cell's field is known. Without it, c/(4 septum_distance).",
        "200 MHz",
        optional=True,
    ),
    Key(
        "line_impedance",
        quantity("ohm"),
        "Of the cell, the hybrid and the instrument.",
        "50 ohm",
        default="50 ohm",
    ),
    Key(
        "power",
        quantity("W"),
        'For diodes: the net power in the cell, unless the recordings have a column "power".',
        "10 W",
        optional=True,
    ),
    Key("diode_slope", quantity("V"), "For diodes: their n k T / q.", "27 mV", optional=True),
    Key(
        "diode_loading",
        quantity("", zero=True),
        "For diodes: their video resistance over the voltmeter's, if not negligible.",
        0.001,
        optional=True,
    ),
    Key(
        "diode_floor",
        quantity("V"),
        "For diodes: the least voltage that can be told from zero.",
        "2 uV",
        optional=True,
    ),
    Key("band", span("Hz"), "Every point in this band is decided.", ["5 MHz", "120 MHz"]),
    Key("tolerance", quantity("dB"), "Of each antenna factor, from the model's.", "1.5 dB"),
    Key("min_rejection", quantity("dB"), "Of the other field, at each output.", "25 dB"),
    Key(
        "critical_load_tolerance",
        tolerance("ohm"),
        "Of the critical load: in percent of the model's, or in ohm.",
        "20 %",
        optional=True,
    ),
)
