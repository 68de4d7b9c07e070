"""`quakecalc schema`: describes the project file to editors, which can then complete and check its keys."""

import json
from argparse import Namespace

from quakecalc.cli.status import DONE
from quakecalc.project.json_schema import json_schema


def run(arguments: Namespace) -> int:
    """Print the JSON Schema of the project file."""
    print(json.dumps(json_schema(), indent=1))
    return DONE
