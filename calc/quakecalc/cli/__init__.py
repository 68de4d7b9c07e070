"""The command line. Each command is a module with a function `run`, imported only when it is called."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from quakecalc.cli.arguments import parser
from quakecalc.cli.status import BAD_INPUT, OTHER_FAILURE
from quakecalc.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours, and a fifth of a short command would go on collecting what imports make
        gc.set_threshold(200_000, 20, 20)
        atexit.register(gc.freeze)
    words = list(sys.argv[1:] if argv is None else argv)
    split = words.index("--") if "--" in words and words[0] in ("build", "study") else len(words)
    arguments = parser().parse_args(words[:split])
    arguments.snakemake = words[split + 1 :]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a terminal that lacks θ or č must not stop a build
            stream.reconfigure(errors="replace", line_buffering=True)
    try:
        status: int = import_module(f"quakecalc.cli.{arguments.module}").run(arguments)
    except InputError as error:
        print(error, file=sys.stderr)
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
        print(
            f"quakecalc: {type(error).__name__}: {error}\n    Set QUAKECALC_TRACEBACK=1 to see where.", file=sys.stderr
        )
        return OTHER_FAILURE
    return status
