"""The command line. Each command is a module with a function `run`, imported only when it is called."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from quakecalc import paths
from quakecalc.cli import console
from quakecalc.cli.arguments import parse
from quakecalc.cli.status import BAD_INPUT, OTHER_FAILURE
from quakecalc.errors import InputError
from quakecalc.workflow import memory


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours, and a fifth of a short command would go on collecting what imports make
        memory.collect_garbage_seldom()
        atexit.register(gc.freeze)
    console.prepare()
    arguments = parse(sys.argv[1:] if argv is None else argv)
    try:
        status: int = import_module(f"quakecalc.cli.{arguments.module}").run(arguments)
    except InputError as error:
        print(paths.plain(error), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return OTHER_FAILURE
    except BrokenPipeError:  # piped into head
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return OTHER_FAILURE
    except Exception as error:
        if os.environ.get("QUAKECALC_TRACEBACK"):
            raise
        if memory.is_out_of_memory(error):
            print(f"quakecalc: {memory.out_of_memory_message(error)}", file=sys.stderr)
            return OTHER_FAILURE
        advice = (
            "Run quakecalc doctor." if isinstance(error, ImportError) else "Set QUAKECALC_TRACEBACK=1 to see where."
        )
        print(f"quakecalc: {type(error).__name__}: {error}\n    {advice}", file=sys.stderr)
        return OTHER_FAILURE
    return status
