"""`quakecalc clean`: removes the cached stages that no report needs."""

from argparse import Namespace
from pathlib import Path

from quakecalc import paths
from quakecalc.cli.status import DONE
from quakecalc.errors import Fault, InputError
from quakecalc.workflow.cleaning import caches_under, prune
from quakecalc.workflow.requests import Request


def run(arguments: Namespace) -> int:
    """Prune every cache in the named folders, and print how much was freed."""
    for name in arguments.folders:
        if not Path(name).exists():
            raise InputError(Fault("there is no such folder.", "Name the output folder of a build.", file=name))
    caches = []
    for name in arguments.folders or ["reports"]:
        folder = Path(name)
        if folder.is_file():  # a project file stands for its default output folder
            folder = Request(files=(name,)).folder
        caches += caches_under(paths.unlimited(folder))
    freed_bytes = sum(prune(cache, arguments.all) for cache in caches)
    noun = "folder" if len(caches) == 1 else "folders"
    print(f"Freed {freed_bytes / 1e6:.1f} MB in {len(caches)} cache {noun}.")
    return DONE
