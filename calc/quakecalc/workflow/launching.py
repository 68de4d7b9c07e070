"""Snakemake's command line as `quakecalc build` runs it: the workers load their libraries while it loads its own."""

import atexit
import gc
import sys

from quakecalc.workflow import workers

if __name__ == "__main__":
    gc.set_threshold(*workers.SELDOM)
    atexit.register(gc.freeze)
    if (cores := int(sys.argv[1])) > 1:
        workers.processes(cores)

    from snakemake.cli import main

    main(sys.argv[2:])
