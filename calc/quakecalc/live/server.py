"""The page's addresses, and the server that answers them on the loopback address."""

import asyncio
import json
import secrets
import socket
from contextlib import suppress
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from quakecalc import paths
from quakecalc.arrays import Matrix
from quakecalc.live.colouring import colour_fields, field_values
from quakecalc.live.details import element_details
from quakecalc.live.guard import PDF_POLICY, REPORT_POLICY, guarded
from quakecalc.live.html_report import HtmlReport
from quakecalc.live.pdf_build import PdfBuild
from quakecalc.live.pushover import pushover_view
from quakecalc.live.scene.building import mechanism_scene, mode_motion, model_scene
from quakecalc.live.scene.solids import Scene
from quakecalc.live.session import Failure, Save, ServerStopped, Session
from quakecalc.live.state import described_faults, page_state, scene_key

STATIC = Path(__file__).with_name("static")
# Named here, since on Windows the registry may call a script plain text.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    "": "text/plain",
}
_LONGEST_WAIT = 25  # s for which a request for the next state is held
_SCENES_KEPT = 3


class LiveSite:
    """The answers to the page's requests. Each public method but `app` answers one address."""

    def __init__(self, path: Path) -> None:
        self.session = Session(path)
        self.html = HtmlReport(self.session)
        self.pdf = PdfBuild(self.session)
        self._run_id = secrets.token_hex(4)  # tells an open page that the command was started again
        self._scenes: dict[str, asyncio.Future[Scene]] = {}
        self._files = _static_files()

    def app(self) -> Starlette:
        """Return the web application, with a route for each address."""
        routes = [
            *(Route(address, self.file) for address in self._files),
            Route("/results.json", self.results),
            Route("/state.json", self.state),
            Route("/report.html", self.report),
            Route("/report.pdf", self.report_pdf),
            Route("/build", self.build, methods=["POST"]),
            Route("/saves/{save:int}/scene.json", self.scene),
            Route("/saves/{save:int}/modes/{mode:int}", self.mode),
            Route("/saves/{save:int}/mechanism", self.mechanism),
            Route("/saves/{save:int}/pushover.json", self.pushover),
            Route("/saves/{save:int}/colours.json", self.colours),
            Route("/saves/{save:int}/elements/{element:int}.json", self.element),
        ]
        return Starlette(
            routes=routes, exception_handlers={ServerStopped: lambda *_: PlainTextResponse("Stopped.", 503)}
        )

    def file(self, request: Request) -> Response:
        """Answer with one of the page's own files."""
        path = self._files[request.scope["route"].path]
        return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix])

    async def results(self, _: Request) -> Response:
        """Wait for the calculation of the file as last saved, and answer with its results or its faults."""
        save = await self.session.latest()
        if save.failure:
            return _json({"faults": described_faults(save.failure, self.session)}, _http_status(save.failure))
        return Response(save.json, media_type="application/json")

    async def state(self, request: Request) -> Response:
        """Answer with the page's state. If the request names a state in `after`, first wait for a newer one."""
        await self.session.refresh()
        known_state = request.query_params.get("after")
        with suppress(TimeoutError):
            async with asyncio.timeout(_LONGEST_WAIT):
                await self.session.until(lambda: self._state_id != known_state)
        server_state = {"run": self._run_id, "news": self._state_id, "pdf": self.pdf.state()}
        return _json(page_state(self.session) | server_state)

    async def report(self, _: Request) -> Response:
        """Answer with the HTML report, or with the faults that prevent it."""
        outcome = await self.html.latest()
        headers = {"content-security-policy": REPORT_POLICY}
        if isinstance(outcome, Failure):
            text = "\n".join(map(paths.plain, outcome.faults))
            return PlainTextResponse(text, _http_status(outcome), headers)
        return Response(outcome, headers=headers, media_type="text/html")

    async def report_pdf(self, request: Request) -> Response:
        """Answer with the PDF that the button built."""
        content = await self.pdf.report(request.query_params.get("variant", ""))
        if content is None:
            raise HTTPException(404, "There is no PDF of the present project file. Press Build PDF on the page.")
        return Response(content, headers={"content-security-policy": PDF_POLICY}, media_type="application/pdf")

    async def build(self, _: Request) -> Response:
        """Start to build the PDF, and answer at once."""
        self.pdf.start()
        return Response(status_code=202)

    async def scene(self, request: Request) -> Response:
        """Answer with the model's triangles and lines."""
        scene = await self._scene(self._requested_save(request))
        return _json(await asyncio.to_thread(scene.packed))

    async def mode(self, request: Request) -> Response:
        """Answer with the displacement of every vertex in one mode, which is counted from 1."""
        save = self._requested_save(request)
        number = request.path_params["mode"]
        if not (save.model and save.results and 1 <= number <= len(save.results["modes"]["period"])):
            raise HTTPException(404)
        modes = save.outputs[save.key("eigen")].data
        return await self._motion(save, mode_motion(save.model, modes.shapes[:, number - 1]))

    async def mechanism(self, request: Request) -> Response:
        """Answer with the displacement of every vertex of a structure that can move freely."""
        save = self._requested_save(request)
        if not save.mechanism:
            raise HTTPException(404)
        return await self._motion(save, save.mechanism.motion)

    async def colours(self, request: Request) -> Response:
        """Answer with each element's value of the result that is named in `field`."""
        save = self._requested_save(request)
        fields = colour_fields(save)
        field = fields.get(request.query_params.get("field", ""))
        if field is None:
            raise HTTPException(404)
        scene = await self._scene(save)
        return _json(field_values(field, scene.elements))

    async def element(self, request: Request) -> Response:
        """Answer with the details of one element, which is counted from 0."""
        save = self._requested_save(request)
        index = request.path_params["element"]
        elements = (await self._scene(save)).elements
        if index >= len(elements):
            raise HTTPException(404)
        return _json(element_details(save, elements[index]))

    @property
    def _state_id(self) -> str:
        return f"{self._run_id}.{self.session.change_count}"

    async def pushover(self, request: Request) -> Response:
        """Answer with the capacity curves, their events and the frame that they push."""
        save = self._requested_save(request)
        if not (save.model and save.results and "pushover" in save.results):
            raise HTTPException(404, "This save has no pushover.")
        return _json(pushover_view(save.model, save.results["pushover"]))

    def _requested_save(self, request: Request) -> Save:
        """Return the save that the request names. So one save's model is never shown with another's numbers."""
        save = self.session.drawn
        if save is None or save.number != request.path_params["save"]:
            raise HTTPException(410, "The project file has been saved again.")
        return save

    async def _scene(self, save: Save) -> Scene:
        key = scene_key(save)
        if key not in self._scenes:
            newest = list(self._scenes.items())[1 - _SCENES_KEPT :]
            self._scenes = dict(newest)
            self._scenes[key] = asyncio.ensure_future(asyncio.to_thread(_make_scene, save))
        # Shielded, since other requests may be waiting for the same scene.
        return await asyncio.shield(self._scenes[key])

    async def _motion(self, save: Save, nodal: Matrix) -> Response:
        """Answer with the vertices' displacements as 32-bit floats, given the nodes' as [node, 6]."""
        scene = await self._scene(save)
        displacements = await asyncio.to_thread(scene.moved, nodal)
        return Response(displacements.astype("<f4").tobytes(), media_type="application/octet-stream")


def _static_files() -> dict[str, Path]:
    """Return the page's files by address. Each gets its own route, so no part of an address ever becomes a path."""
    files = {}
    for path in STATIC.rglob("*"):
        if path.is_file() and path.suffix in _MEDIA_TYPES:
            files[f"/static/{path.relative_to(STATIC).as_posix()}"] = path
    files["/"] = files.pop("/static/index.html")
    return files


def _make_scene(save: Save) -> Scene:
    assert save.source
    if save.mechanism:
        return mechanism_scene(save.mechanism, save.source.project)
    assert save.model
    return model_scene(save.model, save.source.project)


def _json(value: object, status: int = 200) -> Response:
    return Response(json.dumps(value, allow_nan=False), status, media_type="application/json")


def _http_status(failure: Failure) -> int:
    return 422 if failure.bad_input else 500


class Server(uvicorn.Server):
    """The web server of one project file. `run([socket])` serves until Ctrl-C, or until `should_exit` is set."""

    def __init__(self, path: Path) -> None:
        self.site = LiveSite(path)
        config = uvicorn.Config(
            guarded(self.site.app()),
            workers=1,
            timeout_graceful_shutdown=5,
            loop="asyncio",
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
        )
        super().__init__(config)

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        """Start to follow the file, and then to listen."""
        self.site.session.start()
        await super().startup(sockets)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Stop the session first, so that the requests that are waiting for it end."""
        self.site.session.close()
        self.site.html.close()
        await super().shutdown(sockets)
