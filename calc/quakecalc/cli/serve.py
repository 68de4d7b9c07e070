"""`quakecalc serve`: shows a project on a live page, which only this computer can reach."""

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
    """Serve the page until Ctrl-C."""
    path = Path(arguments.project)
    read_file(path)  # a wrong name is refused here; a fault within the file is shown on the page
    with listener(arguments.port) as listening, suppress(KeyboardInterrupt):
        from quakecalc.live.server import Server

        server = Server(path)
        port = listening.getsockname()[1]
        address = f"http://{LOOPBACK}:{port}/"
        print(
            f"{address}\nThe page is updated each time you save {paths.plain(path)}. Press Ctrl-C to stop.", flush=True
        )
        if not arguments.no_browser:  # in a thread, because some browsers keep their caller waiting
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the figures' processes are stopped too
        server.site.html.warm_up()
        server.run([listening])
    return DONE


def listener(port: int | None) -> socket.socket:
    """Return a socket that listens on the port.

    With no port, the usual one is taken, so that a page which is still open finds the command again. If that is in
    use, any free port is taken.
    """
    if port is None:
        with suppress(OSError):
            return socket.create_server((LOOPBACK, USUAL_PORT))
        return socket.create_server((LOOPBACK, 0))
    try:
        return socket.create_server((LOOPBACK, port))
    except OverflowError:
        reason = "ports run from 1 to 65535"
    except OSError:
        reason = "the port is in use, or access to it is not permitted"
    raise InputError(Fault(f"port {port} cannot be opened: {reason}.", "Name another port, or leave --port out."))
