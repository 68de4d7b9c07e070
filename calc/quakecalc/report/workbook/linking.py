"""The workbook's steps by chapter, with those that the pages leave out."""

from collections.abc import Mapping
from typing import Any

from quakecalc.report.contents import Contents, Section
from quakecalc.report.dossier import Dossier
from quakecalc.stages.graph.job import Output
from quakecalc.stages.shared.hidden_steps import Linker
from quakecalc.working.blocks import Array, Chapter, Heading, Step


def linked(
    dossier: Dossier, outputs: Mapping[str, Output[Any]], contents: Contents
) -> list[tuple[Section, list[Step | Heading]]]:
    """Each chapter's headings and steps, those that the page does not show included."""
    data = {job.stage: outputs[job.key].data for job in dossier.graph.reported}
    rho = next((block.values for block in contents.every(Array) if block.id == "correlation"), None)
    linker = Linker(data, dossier.values, contents.steps, rho)
    chapters: dict[str, list[Step | Heading]] = {section.name: [] for section in contents.sections}
    current = "inputs"
    for block in contents.blocks:
        if isinstance(block, Chapter):
            current = block.name
        elif isinstance(block, Heading | Step) and current in chapters:
            chapters[current] += linker.steps_for(block) if isinstance(block, Step) else [block]
    found = []
    for section in contents.sections:
        blocks = chapters[section.name]
        kept = [
            block
            for block, following in zip(blocks, [*blocks[1:], None], strict=False)
            if isinstance(block, Step) or isinstance(following, Step) or (following and following.minor > block.minor)
        ]
        if any(isinstance(block, Step) for block in kept):
            found.append((section, kept))
    return found
