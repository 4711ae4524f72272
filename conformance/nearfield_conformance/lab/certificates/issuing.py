"""`certify`: make a certificate, and write its folder without harm to one issued from there."""

import hashlib
from os import PathLike
from os.path import expanduser, realpath
from pathlib import Path

import msgspec
from nearfield_reports.certificate import documents, record, terminal
from nearfield_reports.certificate.record import Certificate

from ...errors import UsageError
from ...running.isolation import isolated
from ..plans.sources import as_on_disk, relative
from .certification import carry_out_plan
from .folder import RECORD as RECORD
from .folder import CertificateFolder


class CertifyResult(Certificate, frozen=True, kw_only=True):
    """A certificate's record, with the fields of results.json. It is true only if it `passed`."""

    document_warnings: list[str]  # what the documents could not show, such as a rare letter

    @property
    def passed(self) -> bool:
        """Whether the verdict is "pass". A conditional pass is not."""
        return self.verdict == "pass"

    @property
    def exit_code(self) -> int:
        """That of `nearfield certify`."""
        return {"pass": 0, "fail": 1}.get(self.verdict, 3)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        warnings = [f"Warning: {warning}" for warning in self.document_warnings]
        return "\n".join([*warnings, terminal.summary(self)])


def certify(
    plan: str | PathLike[str], *, out: str | PathLike[str] | None = None, replace: bool = False
) -> CertifyResult:
    """Carry out a plan, and decide on its recordings. Raises `UsageError` for bad input.

    The record and the documents are written only if `out` names a folder. If that holds an issued
    certificate, the plan is refused, unless `replace` allows it to be moved to `replaced/`.
    It stays in place unless the new one is written whole.
    """
    if replace not in (True, False):  # the text "False" would count as true
        raise UsageError(f"replace cannot be {replace!r}. Give True or False.")
    plan = as_on_disk(Path(expanduser(plan)))
    warnings: list[str] = []
    with isolated():
        if out is None:
            certificate = carry_out_plan(plan)
        else:
            certificate, warnings = _issue(plan, Path(expanduser(out)), replace)
    return CertifyResult(**msgspec.structs.asdict(certificate), document_warnings=warnings)


def default_folder(plan: Path) -> Path:
    """Beside the plan. It cannot depend on the plan's contents, which may be unreadable."""
    return plan.parent / f"{as_on_disk(plan).stem}-certificate"


def _issue(plan: Path, out: Path, replace: bool) -> tuple[Certificate, list[str]]:
    """Certify a plan into a folder, and say what the documents could not show."""
    folder = CertificateFolder(out, replace)
    try:
        folder.prepare()
        certificate = carry_out_plan(plan)
        way = relative(as_on_disk(Path(realpath(plan.parent), plan.name)), Path(realpath(out)))
        certificate = msgspec.structs.replace(certificate, plan=way)
        files, warnings = documents.render(certificate)
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        certificate = msgspec.structs.replace(certificate, documents=hashes)
        folder.put({**files, RECORD: record.encode(certificate)})
    except UsageError as error:
        problem = str(error)
    except OSError as error:
        problem = f"Cannot use {error.filename or 'a file'}: {error.strerror}"
    else:
        return certificate, warnings
    raise UsageError(f"{problem}\n{folder.what_stands()}".rstrip())
