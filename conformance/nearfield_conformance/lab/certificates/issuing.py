"""Write a certificate's folder, without harm to a certificate that was issued from it."""

import hashlib
from itertools import count
from pathlib import Path

import msgspec
from nearfield_reports.certificate import documents, record
from nearfield_reports.certificate.record import GENERATOR, Certificate
from nearfield_reports.folder import FolderError, OutputFolder

from ...errors import UsageError
from ..plans.sources import relative
from .certification import certify

RECORD = "results.json"
_NAMES = (RECORD, *documents.NAMES)


def default_folder(plan: Path) -> Path:
    """Beside the plan. It cannot depend on the plan's contents, which may be unreadable."""
    return plan.parent / f"{plan.stem}-certificate"


def issue(plan: Path, out: Path, replace: bool = False) -> tuple[Certificate, list[str]]:
    """Certify a plan into a folder, and say what the documents could not show.

    With `replace`, an issued certificate is put aside for good.
    """
    folder = OutputFolder(out, GENERATOR, _NAMES)
    try:
        if _holds_issued(out):
            if not replace:
                raise UsageError(
                    f"{out} holds an issued certificate, so this plan was not run, and the verdict "
                    "there is the earlier one. For a reissue, give the plan a new id and "
                    "`replaces`, and choose another --out. --replace moves it to replaced/."
                )
            _put_aside(out)
        folder.retire()
        certificate = certify(plan)
        way = relative(plan.parent.resolve() / plan.name, out.resolve())
        certificate = msgspec.structs.replace(certificate, plan=way)
        files, warnings = documents.render(certificate)
        hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        certificate = msgspec.structs.replace(certificate, documents=hashes)
        for name, data in {**files, RECORD: record.encode(certificate)}.items():
            folder.write(name, data)
    except FolderError as error:
        raise UsageError(str(error)) from None
    except OSError as error:
        raise UsageError(f"Cannot use {error.filename}: {error.strerror}") from None
    return certificate, warnings


def _holds_issued(out: Path) -> bool:
    """A draft is not issued. A damaged record may have been."""
    if not (out / RECORD).is_file():
        return False
    data = (out / RECORD).read_bytes()
    try:
        return not record.decode(data).missing
    except (msgspec.DecodeError, UnicodeError):
        return GENERATOR.encode() in data[:4096]


def _put_aside(out: Path) -> None:
    target = next(path for n in count(1) if not (path := out / "replaced" / str(n)).exists())
    target.mkdir(parents=True)
    for name in reversed(_NAMES):  # the record last, so that the rest stays protected
        if (out / name).exists():
            (out / name).replace(target / name)
