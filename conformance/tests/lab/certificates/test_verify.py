"""`nearfield verify`, as a laboratory or its customer uses it."""

import base64
import hashlib
import io
import json
import re
import shutil
from pathlib import Path

import pypdf
import pytest
from msgspec.structs import replace
from nearfield_conformance import UsageError, certify, verify
from nearfield_conformance.commands import main
from nearfield_conformance.lab.certificates import agreement, software, verification
from nearfield_reports.certificate import contents, dcc, documents, pdf, record
from nearfield_reports.certificate.blocks import Figure
from nearfield_reports.drawing import draw
from pypdf.annotations import FreeText
from sample_plan import ISSUED, bench, stored

RELEASED = Path(__file__).parents[2] / "samples" / "certificate-of-0.1.0"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    assert main(["certify", bench(folder, ISSUED, error=5)]) == 1
    return folder


@pytest.fixture
def copy(original, tmp_path):
    return shutil.copytree(original, tmp_path / "moved")


def edit(path, old, new):
    data = path.read_bytes()
    assert old in data
    path.write_bytes(data.replace(old, new))


def test_a_moved_certificate_verifies_whatever_its_verdict(copy, capsys):
    assert main(["verify", str(copy / "plan-certificate" / "certificate.pdf")]) == 0
    assert "UNCHANGED" in capsys.readouterr().out
    assert main(["verify", str(copy / "plan.toml")]) == 0
    archive = str((copy / "plan-certificate").rename(copy.parent / "archive"))
    assert main(["verify", archive]) == 2
    assert main(["verify", archive, "--plan", str(copy / "plan.toml")]) == 0


@pytest.mark.parametrize(
    ("name", "old", "new", "report"),
    [
        ("loop.s1p", b"# Hz", b"! note\n# Hz", "Input loop.s1p has changed"),
        ("loop.s1p", b"R 50", b"R 51", "Result measurements[0].results[0].measured[0]"),
        ("loop.s1p", b"R 50", b"R 50\nx", "cannot be recomputed"),
        ("plan.toml", b'"3 %"', b'"9 %"', "Result verdict is 'fail' in the record, and 'pass'"),
        ("plan-certificate/results.json", b'"fail"', b'"pass"', "Result verdict"),
        ("plan-certificate/results.json", b"serial 7", b"serial 8", "Result fields.item"),
        ("plan-certificate/results.json", b'"passed": true', b'"passed": false', "record gives"),
        ("plan-certificate/certificate.html", b"FAIL", b"PASS", "certificate.html has changed"),
        ("plan-certificate/certificate.xml", b">fail<", b">pass<", "certificate.xml has changed"),
        ("plan-certificate/certificate.pdf", b"%%EOF", b"%%EOF ", "certificate.pdf has changed"),
    ],
)
def test_any_change_is_reported(copy, capsys, name, old, new, report):
    edit(copy / name, old, new)
    assert main(["verify", str(copy / "plan-certificate")]) == 1
    assert report in capsys.readouterr().out


def test_a_document_changed_along_with_its_hash_is_reported(copy, capsys):
    out = copy / "plan-certificate"
    edit(out / "certificate.html", b"FAIL", b"PASS")
    new = hashlib.sha256((out / "certificate.html").read_bytes()).hexdigest()
    edit(out / "results.json", stored(copy)["documents"]["certificate.html"].encode(), new.encode())
    assert main(["verify", str(out)]) == 1
    assert "certificate.html is not the one that the record gives" in capsys.readouterr().out


def load(out):
    return record.decode((out / "results.json").read_bytes())


def rehash(out, certificate=None):
    """Put each document's hash into the record, as a forger would."""
    hashes = {n: hashlib.sha256((out / n).read_bytes()).hexdigest() for n in documents.NAMES}
    certificate = replace(certificate or load(out), documents=hashes)
    (out / "results.json").write_bytes(record.encode(certificate))


def rewrite(out, certificate):
    """A whole folder that agrees with this record."""
    for name, data in documents.render(certificate)[0].items():
        (out / name).write_bytes(data)
    rehash(out, certificate)


@pytest.fixture
def later(monkeypatch):
    """From here on, the software is another than that which wrote the certificates."""
    return lambda: monkeypatch.setattr(software, "fingerprint", lambda: "0" * 16)


@pytest.fixture
def other(copy, later):
    """A failed certificate's folder, written by other software than that which verifies it."""
    later()
    return copy / "plan-certificate"


@pytest.fixture
def released(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "released") / "plan-certificate"


def altered(out, *words):
    result = verify(out)
    assert (result.exit_code, result.verdict_corrected, result.corrections) == (1, False, [])
    assert all(word in "\n".join(result.changes) for word in words), result
    assert str(result).endswith(": CHANGED. Do not rely on this certificate.")


def test_genuine_folders_of_other_software_are_unchanged(other, released):
    for out in (other, released):
        result = verify(out)
        assert (result.changes, result.exit_code) == ([], 0)
        assert "Other software wrote this certificate" in str(result)
    assert verify(other).corrections == []


@pytest.mark.parametrize("name", documents.NAMES)
@pytest.mark.parametrize(
    ("plan", "error"), [(ISSUED.replace("0042", "0043"), 5), (ISSUED, 5.5)], ids=["id", "numbers"]
)
def test_another_certificates_document_is_found(copy, later, tmp_path, name, plan, error):
    certify(bench(tmp_path / "second", plan, error), out=tmp_path / "second")
    later()
    shutil.copy(tmp_path / "second" / name, copy / "plan-certificate")
    rehash(copy / "plan-certificate")
    altered(copy / "plan-certificate", f"Document {name} says")


def test_edited_versions_do_not_hide_another_certificates_pdf(copy):
    out = copy / "plan-certificate"
    shutil.copy(RELEASED / "plan-certificate" / "certificate.pdf", out)
    certificate = load(out)
    libraries = certificate.software.libraries | {"numpy": "1.0"}
    rehash(out, replace(certificate, software=replace(certificate.software, libraries=libraries)))
    altered(out, "certificate.pdf says", "numpy 1.0")


def set_pdf_again(out, old, new):
    """The PDF alone, with one text changed. It still carries the genuine XML."""
    certificate = load(out)
    body = contents.blocks(certificate)
    pictures = {i: draw(block.plot) for i, block in enumerate(body) if isinstance(block, Figure)}
    texts = pdf._texts(certificate, body, pictures)
    assert old in texts["data.json"]
    texts["data.json"] = texts["data.json"].replace(old, new, 1)
    printed = pdf._compile(certificate, texts, dcc.render(certificate), system_fonts=False)
    (out / "certificate.pdf").write_bytes(printed)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"label": "FAIL"', '"label": "PASS"'),
        ("\u00b13 %", "\u00b18 %"),
        ('"fail"]', '"pass"]'),
        ("serial 7", "serial 8"),
        ("Opinion", "Fact"),
        ('"marks": []', '"marks": ["APPROVED"]'),
        ('"laboratory": "EMC', '"laboratory": "PTB'),
    ],
)
def test_an_edit_of_the_pdf_alone_is_found(other, old, new):
    set_pdf_again(other, old, new)
    rehash(other)
    altered(other, "certificate.pdf says")


def stamp(writer):
    page = writer.pages[0]
    font = next(iter(page["/Resources"]["/Font"])).encode()
    stream = pypdf.generic.DecodedStreamObject()
    stream.set_data(page.get_contents().get_data() + b" BT %b 40 Tf <00010002> Tj ET" % font)
    page.replace_contents(stream)


@pytest.mark.parametrize(
    "change",
    [
        stamp,
        lambda writer: writer.remove_page(1),
        lambda writer: writer.add_blank_page(),
        lambda writer: writer.add_attachment("other.xml", b"<pass/>"),
        lambda writer: writer.root_object.pop("/StructTreeRoot"),
        lambda w: w.add_annotation(0, FreeText(text="OK", rect=(9, 9, 99, 99))),
    ],
    ids=["stamp", "page less", "page more", "attachment", "untagged", "annotation"],
)
def test_a_released_pdf_that_was_worked_on_is_found(released, change):
    writer = pypdf.PdfWriter(clone_from=io.BytesIO((released / "certificate.pdf").read_bytes()))
    writer.write(released / "certificate.pdf")
    rehash(released)
    assert verify(released).changes == []  # saved again, but it says the same
    change(writer)
    writer.write(released / "certificate.pdf")
    rehash(released)
    altered(released, "certificate.pdf")


def test_every_number_and_verdict_of_a_released_page_is_held_against_the_record(released):
    """So that the same edit in the page and in the PDF cannot pass either."""
    files = {name: (released / name).read_bytes() for name in documents.NAMES}
    page = files["certificate.html"].decode()
    body = re.sub(r"<[^>]*>|&#\d+;|JCGM 10[16]", lambda tag: " " * len(tag[0]), page)
    words = list(re.finditer(r"\d+|PASS|DRAFT|SIMULATED", body))
    words = [word for word in words if word.start() > page.index("<body>")]
    assert len(words) > 150
    expected = agreement.expected_page(load(released))
    assert not any(agreement.check_page(files["certificate.html"], expected))
    for word in words:
        new = str(int(word[0]) + 1) if word[0].isdigit() else "FAIL"
        edited = page[: word.start()] + new + page[word.end() :]
        assert any(agreement.check_page(edited.encode(), expected)), body[: word.end()][-60:]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("certificate.html", b"banner pass", b"banner fail"),
        ("certificate.html", b"<footer>", b"<script></script><footer>"),
        ("certificate.html", b"<dl>", b'<dl style="display: none">'),
        ("certificate.html", b"</main>", b"Approved</main>"),
        ("certificate.html", b"</style>", b'h1::after { content: "Approved" }</style>'),
        ("certificate.html", b"Every decided", b"No decided"),
        ("certificate.xml", b">pass<", b">fail<"),
        ("certificate.xml", b"\\hertz", b"\\henry"),
        ("certificate.xml", b"valueXMLList>1", b"valueXMLList>2"),
        ("certificate.xml", b"Example bench", b"Another bench"),
        ("certificate.xml", b"</dcc:items>", b""),
        ("certificate.pdf", b"/Contents", b"/Contempt"),
    ],
)
def test_an_edit_of_one_released_document_is_found(released, name, old, new):
    edit(released / name, old, new)
    rehash(released)
    altered(released, f"Document {name}")


def test_a_plot_with_other_labels_is_found(released):
    page = (released / "certificate.html").read_bytes()
    picture = re.search(rb"base64,([^\"]+)", page)[1]
    svg = base64.b64decode(picture).replace(b"MHz", b"kHz")
    edit(released / "certificate.html", picture, base64.b64encode(svg))
    rehash(released)
    altered(released, "kHz")


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("verdict", "fail"),
        ("simulated", False),
        ("missing", []),
        ("complete", False),
        ("created", "2020-01-01T00:00:00+00:00"),
        ("fields.item", "another loop"),
        ("inputs.1.size", 1),
        ("software.version", "0.0.9"),
        ("software.fingerprint", "abc"),
        ("software.libraries.numpy", "1.0"),
        ("requirements.0.outcome", "fail"),
        ("requirements.0.verdict", "conditional-pass"),
        ("measurements.0.decision_rule", "simple"),
        ("measurements.0.findings", [{"kind": "warning", "text": "Added."}]),
        ("measurements.0.results.0.value.0", 0.001),
        ("measurements.0.results.0.upper.0", 9.0),
        ("measurements.0.results.0.deciding_point", 99),
        ("measurements.0.results.0.budget.contributions.0.standard", 7.0),
    ],
)
def test_an_edit_of_a_released_record_is_found(released, place, value):
    data = part = stored(released.parent)
    *way, last = (int(key) if key.isdigit() else key for key in place.split("."))
    for key in way:
        part = part[key]
    part[last] = value
    (released / "results.json").write_text(json.dumps(data), encoding="ascii")
    altered(released)


def with_result(certificate, **changes):
    (measurement,) = certificate.measurements
    results = [replace(measurement.results[0], **changes)]
    return replace(certificate, measurements=[replace(measurement, results=results)])


def test_other_numbers_are_corrections_unless_this_very_software_wrote_them(copy, later):
    out = copy / "plan-certificate"
    rewrite(out, with_result(load(out), expanded=[0.25]))
    altered(out, "expanded[0] is 0.25 in the record")
    later()
    result = verify(out)
    assert (result.exit_code, result.changes) == (0, [])
    (correction,) = result.corrections
    assert re.search(
        r"1.1 Inductance: at 1 MHz was .*\+- 0.25\) %.*, is .*\+- 1.\d\) %", correction
    )
    assert "UNCHANGED, with the corrections above" in str(result)


def test_a_finding_that_is_no_longer_made_is_a_correction(other):
    certificate = load(other)
    (item,) = certificate.measurements
    findings = [*item.findings, record.Finding("warning", "The cable is loose.")]
    rewrite(other, replace(certificate, measurements=[replace(item, findings=findings)]))
    assert verify(other).corrections == ['1. Not said today: "The cable is loose."']


def test_a_corrected_verdict_is_no_tampering_but_does_not_stand(tmp_path, other):
    passed = certify(bench(tmp_path / "sound", ISSUED))
    failed = load(other)
    kept = {"inputs": failed.inputs, "plan": failed.plan, "software": failed.software}
    rewrite(other, replace(record.decode(record.encode(passed)), **kept))
    result = verify(other)
    assert (result.exit_code, result.verdict_corrected) == (1, True)
    assert result.changes == ["The certificate says PASS, but today's software gives FAIL."]
    assert "was PASS, is FAIL" in result.corrections[0]
    assert "no tampering" in str(result)


def test_a_plan_that_is_refused_today_has_a_changed_verdict(released, monkeypatch):
    def refuse(plan):
        raise UsageError("the recordings are copies")

    monkeypatch.setattr(verification, "carry_out_plan", refuse)
    result = verify(released)
    assert (result.exit_code, result.verdict_corrected) == (1, True)
    assert "are copies" in str(result)
    assert "no tampering" in str(result)
    edit(released.parent / "plan.toml", b"Example bench", b"Other bench")
    altered(released, "Input plan.toml has changed")


def test_fields_that_the_plan_never_gave_are_no_correction(other):
    certificate = load(other)
    rewrite(other, replace(certificate, fields=certificate.fields | {"item": "another loop"}))
    altered(other, "fields.item")


@pytest.mark.parametrize(
    "text",
    [
        "\u0645\u062e\u062a\u0628\u0631 (12) "
        "\u05e9\u05b8\u05dc\u05d5\u05dd e\u0301 \ufb01 \u2126\u03a9",
        "AB " + "\u0378\u8a08" * 30,
        "soft\u00adhyphen offline " * 300 + "x" * 200,
    ],
    ids=["from the right", "without a font", "long"],
)
def test_no_text_makes_a_genuine_folder_read_as_altered(tmp_path, later, text):
    plan = ISSUED.replace("EMC bench 2", text).replace("network analyser", text)
    certify(bench(tmp_path, plan + plan[plan.index("[[") :], 5), out=tmp_path / "out")
    assert verify(tmp_path / "out").changes == []
    later()
    assert verify(tmp_path / "out").changes == []


def test_findings_that_run_over_page_1_do_not_read_as_altered(other):
    certificate = load(other)
    findings = [record.Finding("warning", f"Finding {n} is long. " * 20) for n in range(40)]
    rewrite(other, replace(certificate, findings=findings))
    assert pdf.CONTINUED in pypdf.PdfReader(other / "certificate.pdf").pages[0].extract_text()
    assert verify(other).changes == []


def test_names_in_another_letter_case_are_found(released):
    (released.parent / "tuned-loop.s1p").rename(released.parent / "Tuned-Loop.S1P")
    (released.parent / "plan.toml").rename(released.parent / "PLAN.toml")
    assert verify(released).changes == []


def test_a_renamed_plan_still_verifies_in_full(copy):
    assert "plan.toml: " in load(copy / "plan-certificate").findings[0].text
    assert verify(copy / "plan-certificate", plan=(copy / "plan.toml").rename(copy / "old.toml"))


def test_a_deviation_that_no_document_shows_is_held_against_its_measured_value(other):
    result = load(other).measurements[0].results[0]
    rewrite(other, with_result(load(other), value=[9.0, *result.value[1:]]))
    assert any("contradict its other numbers" in change for change in verify(other).changes)
