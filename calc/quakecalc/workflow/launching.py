"""Runs Snakemake for `quakecalc build`: python -m quakecalc.workflow.launching CORES SNAKEMAKE_WORDS...

The workers are started first, so that they load their libraries while Snakemake loads its own.
"""

import atexit
import gc
import sys

from quakecalc.workflow import workers
from quakecalc.workflow.memory import collect_garbage_seldom

if __name__ == "__main__":
    collect_garbage_seldom()
    atexit.register(gc.freeze)  # spares a last collection, just before the process ends
    cores = int(sys.argv[1])
    if cores > 1:
        workers.processes(cores)

    from snakemake.cli import main

    main(sys.argv[2:])
