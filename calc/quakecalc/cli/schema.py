"""`quakecalc schema`."""

import json
from argparse import Namespace

from quakecalc.cli.status import DONE
from quakecalc.project.json_schema import json_schema


def run(arguments: Namespace) -> int:
    print(json.dumps(json_schema(), indent=1))
    return DONE
