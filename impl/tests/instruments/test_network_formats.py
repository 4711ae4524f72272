"""Touchstone against its specification, and CITIfile's variety. The samples are made up."""

import pytest
from nearfield import instruments
from nearfield.instruments import ReadError


@pytest.fixture
def read(tmp_path):
    def read(name, text):
        (tmp_path / name).write_text(text)
        return instruments.read(tmp_path / name)

    return read


V2 = "[Version] 2.1\n# MHz S RI R 50\n[Number of Ports] {}\n{}[Network Data]\n{}"
ROW = "1 .1 0 .2 0 .3 0 .4 0\n"


@pytest.mark.parametrize("ending", ["\n", " ", " ! last", "\n! last"])
def test_a_whole_last_number_without_end_is_a_warning(read, ending):
    sweep = read("a.ts", V2.format(1, "", "1 .5 .25" + ending))
    assert sweep.trace().values.tolist() == [0.5 + 0.25j]
    assert "[End] is missing" in sweep.warnings[0]


def test_a_last_number_that_may_be_cut_is_refused(read):
    with pytest.raises(ReadError, match=r"line 5: the file stops at '1 .5 .2'"):
        read("a.ts", V2.format(1, "", "1 .5 .2"))


def test_a_missing_data_order_is_a_warning_whose_remedy_works(read):
    sweep = read("a.ts", V2.format(2, "", ROW + "[End]"))
    assert sweep.trace("S21").values == [0.2]
    mended = read("a.ts", V2.format(2, sweep.warnings[0].split("'")[1] + "\n", ROW + "[End]"))
    assert (mended.trace("S21").values, mended.warnings) == ([0.3], ())


def test_values_run_on_to_the_next_lines(read):
    text = (
        "[Version]\n2.0\n# MHz S RI\n[Reference]\n60 ! one\n\n70\n[Number of Ports]\n 2\n"
        "[Two-Port Data Order]\n12_21\n[Number of Frequencies]\n1\n[Matrix Format]\nFull\n"
        f"[Network Data]\n{ROW}[End]"
    )
    sweep = read("a.ts", text)
    assert (sweep.s.tolist(), sweep.reference_impedance) == ([[[0.1, 0.2], [0.3, 0.4]]], (60, 70))
    through = V2.format(2, "[Mixed-Mode Order]\nD1,2\nC1,2\n", "1 -1 0 0 0 0 0 1 0\n[End]")
    assert read("a.ts", through).s.ravel() == pytest.approx([0, 1, 1, 0])


@pytest.mark.parametrize("noise_rows", [0, 1, 2])
def test_wrapped_rows_are_told_from_noise(read, noise_rows):
    rows = "".join(f"{f} .{f} 0 .5 0\n.5 0 .1 0\n" for f in (2, 3, 3, 1))
    sweep = read("a.s2p", "# MHz S RI R 50\n" + rows + "1 1.5 .3 40 .2\n" * noise_rows)
    assert sweep.trace("S11").values.tolist() == [0.1, 0.2, 0.3, 0.3]
    assert (f"{noise_rows} rows are noise" in " ".join(sweep.warnings)) == bool(noise_rows)


@pytest.mark.parametrize(("form", "value"), [("RI", -20 + 90j), ("DB", 0.1j)])
def test_a_negative_magnitude_is_refused_until_the_form_is_right(read, form, value):
    text = "# MHz S MA R 50\n1 0 0\n2 -20 90\n"
    with pytest.raises(ReadError, match=rf"line 3: .*negative magnitude.*\({form}\)"):
        read("a.s1p", text)
    assert read("a.s1p", text.replace("MA", form)).trace().values[1] == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (V2.format(2, "[Matrix Format]\n", ROW), r"line 5: \[Matrix Format\] has no value"),
        (V2.format(2, "[Matrix Format] Half\n", ROW), "line 4: 'half' is not a valid value"),
        (V2.format(2, "[Reference] 50\n", ROW), "1 reference impedances for 2"),
        (V2.format(2, "[Reference] 50 75\n[Mixed-Mode Order] D1,2 C1,2\n", ROW), "pair have diff"),
        (V2.format(1, "[Network Data] 1 0 0\n", "2 0 0\n"), "line 4"),
        ("# MHz Z RI R\n1 2 3\n", "normalised to"),
    ],
)
def test_a_header_without_one_meaning_is_refused(read, text, message):
    with pytest.raises(ReadError, match=message):
        read("a.ts", text)


@pytest.mark.parametrize(
    ("row", "unmeasured"),
    [
        ("1 0 .{} 0 1 0 1 0", ["S11", "S12", "S22"]),
        (".{} 0 .5 0 1 0 1 0", ["S12", "S22"]),
        (".0{} 0 1 0 1 0 .01 0", []),  # a through
        ("1 0 0 0 0 0 .{} 0", ["S12", "S21"]),  # an open beside a load
    ],
)
def test_ones_are_placeholders_only_where_no_ideal_part_explains_them(read, row, unmeasured):
    sweep = read("a.s2p", "# MHz S RI\n" + "".join(f"{f} {row.format(f)}\n" for f in (1, 2)))
    assert [trace.name for trace in sweep.traces if trace.placeholder] == unmeasured


def package(name="DATA", data="S[1,1] RI", rows=".1,0\n.2,0\n.3,0"):
    return (
        f"CITIFILE A.01.00\n#NA VERSION 1\nNAME {name}\nVAR FREQ MAG 3\nDATA {data}\n"
        f"SEG_LIST_BEGIN\nSEG 10 20 2\nSEG 50 50 1\nSEG_LIST_END\nBEGIN\n{rows}\nEND\n"
    )


@pytest.mark.parametrize(
    ("data", "row", "name", "unit", "value"),
    [
        ("S[2,1] MAGANGLE", ".5, 90", "S21", "", 0.5j),
        ("S[10,1] DBANGLE", "-20,180", "S10_1", "", -0.1),
        ("S[2,1] DB", "-20", "S21", "dB", -20),
        ("Z[1,1] RI", "3,4", "Z11", "ohm", 3 + 4j),
    ],
)
def test_citi_forms(read, data, row, name, unit, value):
    trace = read("a.cti", package(data=data, rows="\n".join([row] * 3))).trace(name)
    assert (trace.frequency.tolist(), trace.unit) == ([10, 20, 50], unit)
    assert trace.values == pytest.approx([value] * 3)


def test_the_calibrated_package_keeps_the_plain_name(read):
    raw = package("RAW_DATA", rows=".9,0\n.8,0\n.7,0")
    sweep = read("a.cti", raw + package("CAL_SET", "E[1] RI") + package())
    assert [trace.name for trace in sweep.traces] == ["S11 (RAW_DATA)", "S11"]
    assert sweep.s.ravel().tolist() == [0.1, 0.2, 0.3]


def test_a_swept_parameter_gives_a_trace_for_each_value(read):
    text = (
        "CITIFILE A.01.00\nVAR turns MAG 2\nVAR freq MAG 2\nDATA S[1,1] RI\nDATA Z[1,1] RI\n"
        "VAR_LIST_BEGIN\n3\n4\nVAR_LIST_END\nVAR_LIST_BEGIN\n10\n20\nVAR_LIST_END\n"
        "BEGIN\n.1,0\n.2,0\n.3,0\n.4,0\nEND\nBEGIN\n" + "1e99,0\n" * 4 + "END\n"
    )
    found = {trace.name: trace.values.tolist() for trace in read("a.cti", text).traces}
    assert found == {"S11 (turns=3)": [0.1, 0.2], "S11 (turns=4)": [0.3, 0.4]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (package().removesuffix("\nEND\n"), "line 13: .*cut short"),
        (package(data="S[1,1] MAGANGLE", rows="-.1,0"), "line 11: .*negative"),
        (package().replace("FREQ", "TIME"), "must be the frequency"),
    ],
)
def test_citi_refusals(read, text, message):
    with pytest.raises(ReadError, match=message):
        read("a.cti", text)
