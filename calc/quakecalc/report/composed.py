"""A report's HTML and attachments, ready to be written. Snakemake's process gets one, so the imports stay light."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from quakecalc.report.dossier import as_json, sha256
from quakecalc.report.pages.embedding import self_contained
from quakecalc.report.pdf.writing import write_pdf


@dataclass(frozen=True)
class Composed:
    html: str  # naming its figures and fonts
    attachments: dict[str, bytes]
    results: dict[str, Any]
    private: frozenset[str] = frozenset()  # tables that are not attached

    def with_spreadsheets(self, files: Mapping[str, bytes]) -> "Composed":
        """`files` are by their paths in the output folder. No page prints their hashes, so none waits for them."""
        named = {path.rpartition("/")[2]: data for path, data in sorted(files.items())}
        named = {name: data for name, data in named.items() if name not in self.private}
        manifest = json.loads(self.attachments["manifest.json"])
        manifest["spreadsheets"] = {name: sha256(data) for name, data in named.items()}
        return replace(self, attachments=self.attachments | named | {"manifest.json": as_json(manifest, indent=1)})

    def files(self, figures: Mapping[str, str]) -> dict[str, bytes]:
        return {
            "report.html": self_contained(self.html, figures).encode(),
            **{name: self.attachments[name] for name in ("results.json", "steps.json", "manifest.json")},
            **{f"figures/{name}.svg": svg.encode() for name, svg in figures.items()},
        }

    @property
    def identifier(self) -> str:
        return sha256(self.attachments["manifest.json"])[:32]

    def pdf(self, figures: Mapping[str, str]) -> bytes:
        return write_pdf(self.html, figures, self.attachments, self.identifier)
