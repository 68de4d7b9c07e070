"""The command line.

In: the words after `quakecalc`, which `arguments.py` parses. Out: text on the terminal, and an exit status.
Each command is a module with a function `run`. It is imported only when it is called, so that the start is quick.
"""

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
    """Run one command, and return its exit status. `argv` are its words; by default those of this process."""
    if argv is None:  # the process is quakecalc's own, so its garbage collector may be tuned
        argv = sys.argv[1:]
        memory.collect_garbage_seldom()
        atexit.register(gc.freeze)
    console.prepare()
    arguments = parse(argv)
    try:
        command = import_module(f"quakecalc.cli.{arguments.module}")
        return int(command.run(arguments))
    except InputError as error:
        print(paths.plain(error), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
    except BrokenPipeError:  # the output was piped into a program such as `head`, which has ended
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        if os.environ.get("QUAKECALC_TRACEBACK"):
            raise
        print(f"quakecalc: {_describe_unexpected(error)}", file=sys.stderr)
    return OTHER_FAILURE


def _describe_unexpected(error: Exception) -> str:
    if memory.is_out_of_memory(error):
        return memory.out_of_memory_message(error)
    hint = "Set QUAKECALC_TRACEBACK=1 to see where the error occurred."
    if isinstance(error, ImportError):
        hint = "Run quakecalc doctor to check the installation."
    return f"{type(error).__name__}: {error}\n    {hint}"
