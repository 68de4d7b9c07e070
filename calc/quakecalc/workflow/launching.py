"""Snakemake's command line as `quakecalc build` runs it: the workers load their libraries while it loads its own."""

import atexit
import gc
import sys

from quakecalc.workflow import workers
from quakecalc.workflow.memory import collect_garbage_seldom

if __name__ == "__main__":
    collect_garbage_seldom()
    atexit.register(gc.freeze)
    if (cores := int(sys.argv[1])) > 1:
        workers.processes(cores)

    from snakemake.cli import main

    main(sys.argv[2:])
