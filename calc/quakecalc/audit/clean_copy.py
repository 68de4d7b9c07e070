"""`verify --out`: the report as this installation makes it with the stock styles, and a folder that is safe to fill."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from quakecalc.audit.issued import SUMMARY
from quakecalc.audit.verification import Rebuild
from quakecalc.errors import Fault, InputError
from quakecalc.report.composition import compose
from quakecalc.report.dossier import as_json, sha256
from quakecalc.report.language import language
from quakecalc.report.pdf.writing import NoPango
from quakecalc.working.message import say

RECORD = "verify.json"  # the hashes of the files that we wrote
_OURS = ("report.pdf", "report.html", "check.xlsx", *SUMMARY, "tables", "figures", "differences")


def clean_files(rebuild: Rebuild) -> dict[str, bytes]:
    dossier = replace(rebuild.dossier.with_stock_styles(), graph=rebuild.graph)
    if not rebuild.complete:
        notice = say("This copy leaves out all that rests on a withheld record, checks included.")
        notes = dossier.options.notes
        summary = f"{language(dossier.language).text(notice)}\n{notes.get('summary', '')}"
        dossier = replace(dossier, options=dossier.options.model_copy(update={"notes": notes | {"summary": summary}}))
    report = compose(dossier, rebuild.outputs, rebuild.previous).with_spreadsheets(rebuild.sheets)
    files = report.files(rebuild.figures) | dict(rebuild.sheets)
    with suppress(NoPango):  # the comparison has said so
        files["report.pdf"] = rebuild.pdf if report == rebuild.report else rebuild.laid_out(report)
    return files


def replaceable(folder: Path, given: Path) -> list[Path]:
    """The files that an earlier `verify` left where this one writes. Any other there is refused."""
    try:
        written = dict(json.loads((folder / RECORD).read_bytes())["written by verify"])
    except (OSError, ValueError, KeyError, TypeError):
        written = {}
    mend = "Name a new or an empty folder with --out."
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(Fault("this is not a folder", mend, file=str(folder)))
    found = []
    for top in filter(os.path.lexists, (folder / name for name in (*_OURS, RECORD))):
        for path in top.iterdir() if top.is_dir() and not top.suffix and not top.is_symlink() else [top]:
            plain, name = path.is_file() and not path.is_symlink(), path.relative_to(folder).as_posix()
            if plain and path.samefile(given):
                raise InputError(Fault("--out would overwrite the report that is being verified", mend, file=str(path)))
            if not plain or not (written if name == RECORD else written.get(name) == sha256(path.read_bytes())):
                raise InputError(Fault("--out would overwrite what `verify` did not write", mend, file=str(path)))
            found.append(path)
    return found


def write(folder: Path, files: Mapping[str, bytes], given: Path) -> None:
    record = as_json({"written by verify": {name: sha256(data) for name, data in files.items()}}, indent=1)
    try:
        for path in replaceable(folder, given):
            path.unlink()
        for name, data in {RECORD: record, **files}.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("xb") as stream:
                stream.write(data)
    except OSError as error:
        cause, mend = f"it cannot be written: {error.strerror}", "Close it if it is open, or name another folder."
        raise InputError(Fault(cause, mend, file=str(error.filename or folder))) from None
