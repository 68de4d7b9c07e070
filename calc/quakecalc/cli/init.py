"""`quakecalc init`: copies an example project, with the files that it names and the schema for editors."""

import json
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

from quakecalc import paths
from quakecalc.cli.status import DONE
from quakecalc.errors import Fault, InputError
from quakecalc.project.json_schema import json_schema
from quakecalc.project.loading import load
from quakecalc.resources import CONFIG

SCHEMA = "quakecalc.schema.json"


def run(arguments: Namespace) -> int:
    """Write the example into the folder, or list the examples."""
    examples = {path.stem: path for path in sorted(CONFIG.glob("*.yaml"))}
    if arguments.list:
        _list_examples(examples)
        return DONE
    if arguments.example not in examples:
        raise InputError(Fault(f"there is no example '{arguments.example}'.", f"Choose one of {', '.join(examples)}."))

    source = load(examples[arguments.example])
    folder = Path(arguments.folder)
    project = folder / "project.yaml"
    files = {folder / name: file.data or b"" for name, file in source.files.items()}
    files[project] = f"# yaml-language-server: $schema={SCHEMA}\n".encode() + source.data
    _refuse_to_overwrite(files, project)
    files[folder / SCHEMA] = json.dumps(json_schema(), indent=1).encode()
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
    except OSError as error:
        cause = f"the folder cannot be written: {error.strerror}."
        raise InputError(Fault(cause, "Name another folder.", file=str(folder))) from None
    print(f"Wrote {paths.plain(project)}\nNext: edit this file, then run quakecalc build on it.")
    return DONE


def _list_examples(examples: Mapping[str, Path]) -> None:
    width = max(map(len, examples)) + 2
    for name, path in examples.items():
        opening_comment = path.read_text("utf-8").partition("\n")[0]
        print(f"{name:<{width}}{opening_comment.lstrip('# ')}")


def _refuse_to_overwrite(files: Mapping[Path, bytes], project: Path) -> None:
    """Refuse if the project file exists, or another of the files exists with other content."""
    for path, data in files.items():
        if not path.exists():
            continue
        if path == project or path.is_dir() or path.read_bytes() != data:
            cause = "this file exists already, and init never overwrites."
            raise InputError(Fault(cause, "Name another folder.", file=str(path)))
