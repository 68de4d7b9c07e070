"""Loads a project or a study from a report's attachments. No name in them ever reaches the disk."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from quakecalc.audit.issued import Issued
from quakecalc.errors import Fault, InputError
from quakecalc.project.files import Embedded, file_of
from quakecalc.project.loading import load_bytes, variants
from quakecalc.project.schema.quantities import File
from quakecalc.project.study import load_study_bytes
from quakecalc.report.dossier import EXTRACT, Dossier, project_dossier, sha256, study_dossier


def embedded_dossier(issued: Issued, supplied: Mapping[str, bytes]) -> Dossier:
    """`supplied` holds withheld records, by their hashes."""
    manifest, files = issued.manifest, {}
    for entry in manifest["inputs"]:
        name, attachment = entry["name"], entry["attachment"]
        data = issued.files.get(attachment) if attachment else supplied.get(entry["sha256"])
        if data is None or attachment == EXTRACT:
            files[name] = File.model_construct(name=name, sha256=entry["sha256"], data=data)
        else:
            files[name] = file_of(name, data)
    data, name = issued.files.get("project.yaml", b""), Path(manifest["project"]["name"]).name
    if manifest["kind"] == "study":
        dossier = study_dossier(load_study_bytes(data, name, Embedded(files)), manifest["language"])
    else:
        source = load_bytes(data, name, Embedded(files), manifest["overrides"])
        if manifest["overrides"] not in variants(source):
            raise InputError(Fault("the manifest names a variant that is not one of the project's sweep", file=name))
        dossier = project_dossier(source, manifest["language"])
    absent = (entry for entry in manifest["inputs"] if "lf_sha256" in entry and files[entry["name"]].data is None)
    dossier = replace(dossier, absent_lf_hashes={entry["sha256"]: entry["lf_sha256"] for entry in absent})
    return dossier.with_stock_styles() if manifest.get("restyled") else dossier


def withheld_records(issued: Issued, offered: Mapping[str, bytes]) -> dict[str, bytes]:
    """By hash. `offered` is by file name, and each must be one that the report lacks, but for its line ends."""
    wanted = {entry["sha256"] for entry in issued.manifest["inputs"] if entry["attachment"] is None}
    found: dict[str, bytes] = {}
    for name, data in offered.items():
        plain = data.replace(b"\r\n", b"\n")
        forms = {sha256(form): form for form in (data, plain, plain.replace(b"\n", b"\r\n"))}
        if not wanted & forms.keys():
            cause = "its SHA-256 is not that of any record withheld from this report"
            raise InputError(Fault(cause, "Supply the very file that the provenance appendix lists.", file=name))
        found |= {digest: forms[digest] for digest in wanted & forms.keys()}
    return found
