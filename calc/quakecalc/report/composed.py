"""A report's HTML and attachments, ready to be written as files or as a PDF.

Snakemake's own process imports this module, so it must import nothing that is slow to load.
"""

import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from quakecalc.report.pages.embedding import self_contained
from quakecalc.report.pdf.writing import write_pdf
from quakecalc.report.report_data import as_json, sha256

INPUTS_ARCHIVE = "inputs.zip"  # in the output folder of a project with bars: `explain` works any member from it


@dataclass(frozen=True)
class ComposedReport:
    """A report without its figures. The methods that need those take the SVG of each, by name."""

    html: str  # it names its figures and fonts, and does not hold them
    attachments: dict[str, bytes]  # of the PDF, by file name
    results: dict[str, Any]  # the content of results.json
    private: frozenset[str] = frozenset()  # the file names of the tables that must not be attached

    def with_spreadsheets(self, files: Mapping[str, bytes]) -> "ComposedReport":
        """Return the report with these files attached and in its manifest. They are by path in the output folder.

        No page prints their hashes, so the pages can be made at the same time as they are.
        """
        attached = {}
        for path, data in sorted(files.items()):
            name = path.rpartition("/")[2]
            if name not in self.private:
                attached[name] = data
        manifest = json.loads(self.attachments["manifest.json"])
        manifest["spreadsheets"] = {name: sha256(data) for name, data in attached.items()}
        attached["manifest.json"] = as_json(manifest, indent=1)
        return replace(self, attachments=self.attachments | attached)

    def files(self, figures: Mapping[str, str]) -> dict[str, bytes]:
        """Return the HTML, the JSON files and the figures, by their paths in the output folder."""
        files = {"report.html": self_contained(self.html, figures).encode()}
        for name in ("results.json", "steps.json", "manifest.json"):
            files[name] = self.attachments[name]
        for name, svg in figures.items():
            files[f"figures/{name}.svg"] = svg.encode()
        if "resistance" in self.results:
            manifest = json.loads(self.attachments["manifest.json"])
            names = ["project.yaml", *(entry["attachment"] for entry in manifest["inputs"] if entry["attachment"])]
            files[INPUTS_ARCHIVE] = _archive({name: self.attachments[name] for name in names})
        return files

    @property
    def identifier(self) -> str:
        """The PDF's file identifier, which changes whenever the manifest does."""
        return sha256(self.attachments["manifest.json"])[:32]

    def pdf(self, figures: Mapping[str, str]) -> bytes:
        """Return the PDF, typeset in this process and with no cache."""
        return write_pdf(self.html, figures, self.attachments, self.identifier)


def _archive(files: Mapping[str, bytes]) -> bytes:
    """Return a zip file that is the same on every platform: uncompressed and undated."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, data)
    return out.getvalue()
