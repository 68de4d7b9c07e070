"""`quakecalc clean`."""

from argparse import Namespace
from pathlib import Path

from quakecalc import paths
from quakecalc.cli.status import DONE
from quakecalc.errors import Fault, InputError
from quakecalc.workflow.cleaning import caches_under, prune
from quakecalc.workflow.requests import Request


def run(arguments: Namespace) -> int:
    for name in arguments.folders:
        if not Path(name).exists():
            raise InputError(Fault("there is no such folder.", "Name the output folder of a build.", file=name))
    folders = [
        Request((name,)).folder if Path(name).is_file() else Path(name) for name in arguments.folders or ["reports"]
    ]
    caches = [cache for folder in folders for cache in caches_under(paths.unlimited(folder))]
    freed = sum(prune(cache, arguments.all) for cache in caches)
    print(f"Freed {freed / 1e6:.1f} MB in {len(caches)} cache folder{'s' * (len(caches) != 1)}.")
    return DONE
