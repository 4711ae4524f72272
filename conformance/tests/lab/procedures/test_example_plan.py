"""Every procedure's sound example passes, and its planted fault is caught and named."""

import pytest
from msgspec.structs import asdict
from nearfield_conformance import certify
from nearfield_conformance.lab import procedures
from nearfield_conformance.lab.procedures.example_plan import example_files
from nearfield_reports.certificate import record, wording


def certified(folder, name, faulty):
    for file, data in example_files(name, faulty).items():
        assert b"SIMULATED" in data[:2000]
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_bytes(data)
    certificate = certify(folder / "plan.toml")
    stored = asdict(record.decode(record.encode(certificate)))
    assert stored | {"document_warnings": []} == asdict(certificate)
    assert certificate.simulated
    assert {requirement.evidence for requirement in certificate.requirements} == {"simulated"}
    return certificate


@pytest.mark.parametrize("name", procedures.names())
def test_the_sound_example_passes(tmp_path, name):
    certificate = certified(tmp_path, name, faulty=False)
    assert certificate.verdict == "pass", wording.first_to_fix(certificate)


@pytest.mark.parametrize("name", procedures.names())
def test_the_planted_fault_is_named_first(tmp_path, name):
    certificate = certified(tmp_path, name, faulty=True)
    planted = procedures.load(name).example(True).fault
    assert certificate.verdict == "fail"
    assert planted
    assert planted in wording.first_to_fix(certificate).text
