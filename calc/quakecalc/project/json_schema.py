"""The JSON Schemas of project files and study files, which editors use to complete and check keys.

Run as a module, it prints docs/keys.md.
"""

import sys

from quakecalc.project.key_reference import markdown
from quakecalc.project.reading.forms.base import JsonSchema
from quakecalc.project.reading.forms.blocks import BlockForm
from quakecalc.project.reading.grammar import block_form, project_form
from quakecalc.project.study import StudyFile

_DRAFT = "http://json-schema.org/draft-07/schema#"  # the draft that editors support in full


def json_schema() -> JsonSchema:
    """Return the JSON Schema of a project file.

    It knows the keys, their types and their ranges. Units and the rules between keys are checked only on loading.
    """
    return _file_schema(project_form())


def study_schema() -> JsonSchema:
    """Return the JSON Schema of a study file."""
    return _file_schema(block_form(StudyFile))


def key_reference() -> str:
    """Return the text of docs/keys.md."""
    return markdown(json_schema(), study_schema())


def _file_schema(top_block: BlockForm) -> JsonSchema:
    definitions: JsonSchema = {}
    top_block.schema(definitions)  # adds this block and every block within it
    root = definitions.pop(top_block.model.__name__)
    return {"$schema": _DRAFT, **root, "definitions": definitions}


if __name__ == "__main__":
    sys.stdout.buffer.write(key_reference().encode())
