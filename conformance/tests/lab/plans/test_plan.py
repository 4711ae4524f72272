"""Plans read the same however they were saved, and a mistake is named with its line."""

import contextlib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab import procedures
from nearfield_conformance.lab.certificates.steps import read_step
from nearfield_conformance.lab.plans.plan import read_plan
from nearfield_conformance.lab.procedures.example_plan import example_files

SAMPLE = (Path(__file__).parents[2] / "samples" / "plan-format-1.toml").read_text(encoding="utf-8")


def read(folder, data):
    path = folder / "plan.toml"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    plan = read_plan(path)
    return plan, [read_step(table) for table in plan.measurements]


@pytest.mark.parametrize(
    "data",
    [
        SAMPLE,
        SAMPLE.encode("utf-8-sig"),
        SAMPLE.encode("utf-16"),
        SAMPLE.encode("utf-16-be"),
        SAMPLE.replace("\n", "\r\n"),
        SAMPLE.replace("\n", "\r"),
        SAMPLE.upper(),
        SAMPLE.lower(),
        SAMPLE.title(),
        SAMPLE.replace(" ", "\u00a0"),
        SAMPLE.replace("loop_radius", "loop-radius").replace("non-binary", "non binary"),
        SAMPLE.replace("0.5 %", "0,5%").replace("3 %", "\u00b13 %").encode("cp1252"),
        SAMPLE.replace("[[", "[").replace("]]", "]"),
    ],
    ids=lambda _: "",
)
def test_the_saved_sample_reads_in_every_form(tmp_path, data):
    plan, steps = read(tmp_path, data)
    (step,) = steps
    keys = ("loop_radius", "wire_radius", "band", "tolerance", "decision_rule")
    assert [step.table[key] for key in keys] == [0.16, 0.002, (1e6, 1e7), 3, "non-binary"]
    assert (plan.fields["id"], step.name) == ("2026-0042", "loop-inductance")
    assert [entry.standard.to("%") for entry in step.budget] == [0.5]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("loop_radius", "loop_raduis", r'line 9: loop_raduis .*did you mean "loop_radius"'),
        ("procedure", "procedur", r'line 7: .*did you mean "procedure"'),
        ("loop-inductance", "loop-inductanse", r'line 7: .*did you mean "loop-inductance"'),
        (".uncertainty", ".uncertanty", r'line 15: .*did you mean "uncertainty"'),
        ("[[measurement.unc", "[[unc", "line 15: uncertainty .* is not a key here"),
        ("standard", "standart", r'line 18: .*did you mean "standard"'),
        ('"160 mm"', "160", "line 9: loop_radius = 160 needs a unit"),
        ('"160 mm"', "160 mm", "line 9: .*need straight quotes"),
        ('"160 mm"', "\u201c160 mm\u201d", "line 9: .*need straight quotes"),
        ('"160 mm"', '"160 MHz"', "line 9: .* is not in m"),
        ("loop_radius", "loop_diameter", "line 9: .*give half of it as loop_radius"),
        ("measurement.uncertainty", "uncertainty", r"with \[\[measurement\.uncertainty\]\]"),
        ('"160 mm"', '"-160 mm"', "line 9: .* must be above zero"),
        ('"160 mm"', '"1,600 mm"', "line 9: .* decimals or thousands"),
        ('"160 mm"', "nan", "line 9: .* is not a number"),
        ('"1 MHz", "10 MHz"', '"10 MHz", "1 MHz"', "line 11: .* lower end first"),
        ('tolerance = "3 %"', "", "line 6: tolerance is missing"),
        ('"loop.s1p"', r'"data\loop.s1p"', "line 8: .*backslash"),
        ('"loop.s1p"', r'"data\test.s1p"', "line 8: .*backslash"),
        ("item =", 'ID = "7"\nitem =', "line 4: .*each key once"),
        ("item =", 'replaces = "2026-0042"\nitem =', "needs a new one"),
        ("item =", 'issued = "03/04/2026"\nitem =', "year first"),
        ("item =", "issued = 2026-03-01\nperformed = 2026-03-02\nitem =", "is before performed"),
        ("[certificate]", "format = 2\n[certificate]", "line 1: format = 2"),
        (SAMPLE[SAMPLE.index("[[") :], "", r"\[\[measurement\]\] is missing"),
    ],
    ids=lambda value: value[:12],
)
def test_a_mistake_is_named(tmp_path, old, new, message):
    with pytest.raises(UsageError, match=message):
        read(tmp_path, SAMPLE.replace(old, new, 1))


def test_a_code_page_is_never_guessed_silently(tmp_path):
    plan, _ = read(tmp_path, SAMPLE.replace("EMC", "M\u00fcller").encode("cp1252"))
    assert plan.fields["laboratory"] == "M\u00fcller bench 2"
    assert "cp1252" in plan.warnings[0]
    with pytest.raises(UsageError, match=r"line 3: .*Save the plan as UTF-8"):
        read(tmp_path, SAMPLE.replace("EMC", "\u0421\u0442\u0435\u043d\u0434").encode("cp1251"))


def test_the_line_is_that_of_the_right_table(tmp_path):
    second = SAMPLE[SAMPLE.index("[[") :].replace('"0.5 %"', '"much"')
    with pytest.raises(UsageError, match="line 31: standard"):
        read(tmp_path, SAMPLE + second)


@pytest.mark.parametrize("name", procedures.names())
def test_every_commented_key_of_an_example_is_valid(tmp_path, name):
    lines = example_files(name)["plan.toml"].decode().split("\n")
    offered = [line for line in lines if line.startswith("# ") and line.split()[2:3] == ["="]]
    assert len(offered) > 20
    plan = "\n".join(line[2:] if line in offered or "# [[" in line else line for line in lines)
    assert "authorised_by" in read(tmp_path, plan)[0].fields


VALUES = st.sampled_from(
    ["1", "true", "[]", "{}", "[{}]", '[[""]]', '""', "inf", "10:00:00", '"1e999 m"']
)


@settings(max_examples=150, deadline=None, database=None, derandomize=True)
@given(st.integers(0, 17), st.one_of(VALUES, st.text('"[]{}=,.#\\ 01e-mH%', max_size=12)))
def test_any_value_gives_a_plan_or_a_message(tmp_path_factory, index, value):
    lines = SAMPLE.split("\n")
    lines[index] = f"{lines[index].partition('=')[0]}= {value}"
    with contextlib.suppress(UsageError):
        assert read(tmp_path_factory.getbasetemp(), "\n".join(lines))[1]
