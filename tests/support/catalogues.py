"""Every sentence that a report can print.

In tests/, `python -m support.catalogues de` starts or updates a language's catalogue.
"""

import ast
import sys
from functools import cache

import jinja2
from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

from quakecalc.resources import LANGUAGES, PACKAGE, TEMPLATES


@cache
def sentences():
    """In the order of the source, so that a translator meets them in context."""
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        calls = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
            if getattr(call.func, "id", "") == "say":
                found.append(ast.literal_eval(call.args[0]))
    for path in sorted(TEMPLATES.glob("*.j2")):
        for call in jinja2.Environment().parse(path.read_text("utf-8")).find_all(jinja2.nodes.Call):
            if getattr(call.node, "name", "") == "say":
                found.append(call.args[0].value)
    return list(dict.fromkeys(found))


def read(code):
    with (LANGUAGES / f"{code}.po").open("rb") as file:
        return read_po(file)


def update(code):
    """New sentences come in empty, and those no longer printed go."""
    old = read(code) if (LANGUAGES / f"{code}.po").exists() else Catalog(code)
    new = Catalog(old.locale)
    for text in sentences():
        new.add(text, old[text].string if text in old else "").flags.clear()
    header = f'msgid ""\nmsgstr ""\n"Language: {old.locale}\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n\n'
    with (LANGUAGES / f"{code}.po").open("wb") as file:
        file.write(header.encode())
        write_po(file, new, width=0, omit_header=True)


if __name__ == "__main__":
    for language in sys.argv[1:]:
        update(language)
