"""JSON Schema of a project file as it is written, for editors. Run as a module, it prints docs/keys.md."""

import sys
from typing import Any

from quakecalc.project.key_reference import markdown
from quakecalc.project.reading.forms.compounds import BlockForm
from quakecalc.project.reading.grammar import block_of, project_form
from quakecalc.project.study import StudyFile


def json_schema() -> dict[str, Any]:
    """It knows keys, kinds and ranges. Units and the rules between keys are checked on loading."""
    return _schema(project_form())


def study_schema() -> dict[str, Any]:
    return _schema(block_of(StudyFile))


def key_reference() -> str:
    return markdown(json_schema(), study_schema())


def _schema(block: BlockForm) -> dict[str, Any]:
    definitions: dict[str, Any] = {}
    block.schema(definitions)
    root = definitions.pop(block.model.__name__)
    # Draft 7 is the one that editors support in full.
    return {"$schema": "http://json-schema.org/draft-07/schema#", **root, "definitions": definitions}


if __name__ == "__main__":
    sys.stdout.buffer.write(key_reference().encode())
