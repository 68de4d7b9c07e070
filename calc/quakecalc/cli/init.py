"""`quakecalc init`: a copy of an example, with the files that it names and the schema for editors."""

import json
from argparse import Namespace
from pathlib import Path

from quakecalc import paths
from quakecalc.cli.status import DONE
from quakecalc.errors import Fault, InputError
from quakecalc.project.json_schema import json_schema
from quakecalc.project.loading import load
from quakecalc.resources import CONFIG

SCHEMA = "quakecalc.schema.json"


def run(arguments: Namespace) -> int:
    examples = {path.stem: path for path in sorted(CONFIG.glob("*.yaml"))}
    if arguments.list:
        for name, path in examples.items():
            print(f"{name:<14}{path.read_text('utf-8').partition(chr(10))[0].lstrip('# ')}")
        return DONE
    if arguments.example not in examples:
        raise InputError(Fault(f"there is no example '{arguments.example}'.", f"Choose one of {', '.join(examples)}."))
    source, folder = load(examples[arguments.example]), Path(arguments.folder)
    project = folder / "project.yaml"
    files = {folder / name: file.data or b"" for name, file in source.files.items()}
    files[project] = f"# yaml-language-server: $schema={SCHEMA}\n".encode() + source.data
    for path, data in files.items():
        if path.exists() and (path == project or path.is_dir() or path.read_bytes() != data):
            raise InputError(
                Fault("this file exists already, and init never overwrites.", "Name another folder.", file=str(path))
            )
    files[folder / SCHEMA] = json.dumps(json_schema(), indent=1).encode()
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
    except OSError as error:
        raise InputError(
            Fault(f"the folder cannot be written: {error.strerror}.", "Name another folder.", file=str(folder))
        ) from None
    print(f"Wrote {paths.plain(project)}\nNext: edit it, then run quakecalc build on it.")
    return DONE
