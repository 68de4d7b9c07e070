"""Lets `python -m quakecalc` run the command line."""

import sys

from quakecalc.cli import main

if __name__ == "__main__":
    sys.exit(main())
