"""Writes the manual's page of keys, docs/keys.md, from JSON Schemas."""

import json

from quakecalc.project.reading.forms.base import JsonSchema

_OPENING = """\
# Keys

Every key of a project file and of a study file. A unit under "Value" is that of a bare number; any unit of the same
kind may be written behind it. [Input](input.md) has the units, the typed forms and the limits.

This page is generated: `python -m quakecalc.project.json_schema > docs/keys.md`.
"""


def markdown(*schemas: JsonSchema) -> str:
    """Return the page as Markdown, with one section for each block. A block that two schemas share appears once."""
    blocks_by_title = {}
    for schema in schemas:
        for block in (schema, *schema["definitions"].values()):
            blocks_by_title[block["title"]] = block
    sections = [_block_section(block) for block in blocks_by_title.values()]
    return "\n".join([_OPENING, *sections])


def _block_section(block: JsonSchema) -> str:
    """Return a block's heading, its description and the table of its keys."""
    lines = [
        f"## {block['title']}",
        "",
        block["description"],
        "",
        "| Key | Value | Default | Meaning |",
        "|---|---|---|---|",
    ]
    for key, schema in block["properties"].items():
        default = "required" if key in block["required"] else _default_text(schema)
        lines.append(f"| `{key}` | {_value_text(schema)} | {default} | {schema['description']} |")
    return "\n".join(lines) + "\n"


def _default_text(schema: JsonSchema) -> str:
    if "default" not in schema:
        return ""
    default = schema["default"]
    if isinstance(default, str):
        return f"`{default}`"
    return f"`{json.dumps(default)}`"


def _value_text(schema: JsonSchema) -> str:
    """Return what may be written as a key's value, in words."""
    if "title" in schema:
        return schema["title"]
    if "$ref" in schema:
        title = schema["$ref"].rpartition("/")[2]
        return f"[{title}](#{title.lower()})"
    if "anyOf" in schema:
        options = [_value_text(option) for option in schema["anyOf"] if option != {"type": "null"}]
        return "; or ".join(dict.fromkeys(options))
    if "items" in schema:
        return f"list of {_nested_value_text(schema['items'])}"
    if "properties" in schema:
        return _fixed_keys_text(schema["properties"])
    return f"by name: {_nested_value_text(schema['additionalProperties'])}"


def _fixed_keys_text(properties: JsonSchema) -> str:
    """Return a text such as "by `x`, `y`: kN; by `torque`: kNm". Keys with the same kind of value go together."""
    keys_by_value: dict[str, list[str]] = {}
    for key, schema in properties.items():
        value_text = _nested_value_text(schema)
        keys_by_value.setdefault(value_text, []).append(f"`{key}`")
    groups = [f"by {', '.join(keys)}: {value_text}" for value_text, keys in keys_by_value.items()]
    return "; ".join(groups)


def _nested_value_text(schema: JsonSchema) -> str:
    """Return the text of a value within another value. It gets brackets if it has several parts."""
    text = _value_text(schema)
    if "; " in text:
        return f"({text})"
    return text
