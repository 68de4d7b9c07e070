"""The key reference, as Markdown made from JSON Schemas."""

import json

from quakecalc.project.reading.reader import JsonSchema

_OPENING = """\
# Keys

Every key of a project file and of a study file. A unit under "Value" is that of a bare number; any unit of the same
kind may be written behind it. [Input](input.md) has the units, the typed forms and the limits.

This page is generated: `python -m quakecalc.project.json_schema > docs/keys.md`.
"""


def markdown(*schemas: JsonSchema) -> str:
    blocks = {block["title"]: block for schema in schemas for block in (schema, *schema["definitions"].values())}
    return "\n".join([_OPENING, *map(_section, blocks.values())])


def _section(block: JsonSchema) -> str:
    lines = [
        f"## {block['title']}",
        "",
        block["description"],
        "",
        "| Key | Value | Default | Meaning |",
        "|---|---|---|---|",
    ]
    for key, schema in block["properties"].items():
        default = f"`{_word(schema['default'])}`" if "default" in schema else ""
        default = "required" if key in block["required"] else default
        lines.append(f"| `{key}` | {_value(schema)} | {default} | {schema['description']} |")
    return "\n".join(lines) + "\n"


def _word(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _value(schema: JsonSchema) -> str:
    if "title" in schema:
        return schema["title"]
    if "$ref" in schema:
        title = schema["$ref"].rpartition("/")[2]
        return f"[{title}](#{title.lower()})"
    if "anyOf" in schema:
        return "; or ".join(dict.fromkeys(_value(option) for option in schema["anyOf"] if option != {"type": "null"}))
    if "items" in schema:
        return f"list of {_enclosed(schema['items'])}"
    if "properties" not in schema:
        return f"by name: {_enclosed(schema['additionalProperties'])}"
    keys: dict[str, list[str]] = {}
    for key, part in schema["properties"].items():
        keys.setdefault(_enclosed(part), []).append(f"`{key}`")
    return "; ".join(f"by {', '.join(names)}: {value}" for value, names in keys.items())


def _enclosed(schema: JsonSchema) -> str:
    value = _value(schema)
    return f"({value})" if "; " in value else value
