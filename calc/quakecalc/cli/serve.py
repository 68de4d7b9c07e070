"""`quakecalc serve`."""

import signal
import socket
import threading
import webbrowser
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from quakecalc import paths
from quakecalc.cli.status import DONE
from quakecalc.errors import Fault, InputError
from quakecalc.project.reading.documents import read_file

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8198


def run(arguments: Namespace) -> int:
    path = Path(arguments.project)
    read_file(path)  # a wrong name is refused here; a fault within the file is the page's to show
    with listener(arguments.port) as listening, suppress(KeyboardInterrupt):
        from quakecalc.live.server import Server

        server, address = Server(path), f"http://{LOOPBACK}:{listening.getsockname()[1]}/"
        print(f"{address}\nThe page follows {paths.plain(path)} as it is saved; Ctrl-C stops.", flush=True)
        if not arguments.no_browser:  # some browsers keep their caller waiting
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the figures' processes are stopped too
        server.site.html.warm_up()
        server.run([listening])
    return DONE


def listener(port: int | None) -> socket.socket:
    """Without a port, the usual one, so that an open page finds the command again; or else any that is free."""
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except (OSError, OverflowError) as error:
        if port is None:
            return socket.create_server((LOOPBACK, 0))
        why = "ports run from 1 to 65535" if isinstance(error, OverflowError) else "it is in use, or not allowed"
        raise InputError(Fault(f"port {port} cannot be opened: {why}.", "Name another, or leave --port out.")) from None
