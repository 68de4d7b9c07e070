"""The page's addresses, and the server that answers them on the loopback address."""

import asyncio
import json
import secrets
import socket
from contextlib import suppress
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from quakecalc import paths
from quakecalc.arrays import Matrix
from quakecalc.live.colouring import colours, fields_of
from quakecalc.live.details import details
from quakecalc.live.guard import PDF_POLICY, REPORT_POLICY, guarded
from quakecalc.live.html_report import HtmlReport
from quakecalc.live.pdf_build import PdfBuild
from quakecalc.live.scene.building import mechanism_scene, mode_motion, model_scene
from quakecalc.live.scene.solids import Scene
from quakecalc.live.session import Failure, Save, ServerStopped, Session
from quakecalc.live.state import faults_of, scene_key, state_of

STATIC = Path(__file__).with_name("static")
# Named here, since on Windows the registry may call a script plain text.
TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml", "": "text/plain"}
PATIENCE = 25  # s that a request for news is held
SCENES = 3  # that are kept


class LiveSite:
    def __init__(self, path: Path) -> None:
        self.session = Session(path)
        self.html, self.pdf = HtmlReport(self.session), PdfBuild(self.session)
        self._run = secrets.token_hex(4)  # tells an open page that the command was started again
        self._scenes: dict[str, asyncio.Future[Scene]] = {}
        # Every file has a route of its own, so no part of an address ever becomes a path.
        files = (path for path in STATIC.rglob("*") if path.is_file() and path.suffix in TYPES)
        self._files = {f"/static/{path.relative_to(STATIC).as_posix()}": path for path in files}
        self._files["/"] = self._files.pop("/static/index.html")

    def app(self) -> Starlette:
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
            Route("/saves/{save:int}/colours.json", self.colours),
            Route("/saves/{save:int}/elements/{element:int}.json", self.element),
        ]
        return Starlette(
            routes=routes, exception_handlers={ServerStopped: lambda *_: PlainTextResponse("Stopped.", 503)}
        )

    def file(self, request: Request) -> Response:
        path = self._files[request.scope["route"].path]
        return Response(path.read_bytes(), media_type=TYPES[path.suffix])

    async def results(self, _: Request) -> Response:
        save = await self.session.latest()
        if save.failure:
            return _json({"faults": faults_of(save.failure, self.session)}, _status(save.failure))
        return Response(save.json, media_type="application/json")

    async def state(self, request: Request) -> Response:
        """With `after`, it waits for something that the page has not seen."""
        await self.session.refresh()
        with suppress(TimeoutError):
            async with asyncio.timeout(PATIENCE):
                await self.session.until(lambda: self._news != request.query_params.get("after"))
        return _json(state_of(self.session) | {"run": self._run, "news": self._news, "pdf": self.pdf.state()})

    async def report(self, _: Request) -> Response:
        made, headers = await self.html.latest(), {"content-security-policy": REPORT_POLICY}
        if isinstance(made, Failure):
            return PlainTextResponse("\n".join(map(paths.plain, made.faults)), _status(made), headers)
        return Response(made, headers=headers, media_type="text/html")

    async def report_pdf(self, request: Request) -> Response:
        data = await self.pdf.report(request.query_params.get("variant", ""))
        if data is None:
            raise HTTPException(404, "There is no PDF of the file as it is now. Press Build PDF on the page.")
        return Response(data, headers={"content-security-policy": PDF_POLICY}, media_type="application/pdf")

    async def build(self, _: Request) -> Response:
        self.pdf.start()
        return Response(status_code=202)

    async def scene(self, request: Request) -> Response:
        scene = await self._scene(self._save(request))
        return _json(await asyncio.to_thread(scene.packed))

    async def mode(self, request: Request) -> Response:
        save, number = self._save(request), request.path_params["mode"]
        if not (save.model and save.results and 1 <= number <= len(save.results["modes"]["period"])):
            raise HTTPException(404)
        shape = save.outputs[save.key("eigen")].data.shapes[:, number - 1]
        return await self._motion(save, mode_motion(save.model, shape))

    async def mechanism(self, request: Request) -> Response:
        save = self._save(request)
        if not save.mechanism:
            raise HTTPException(404)
        return await self._motion(save, save.mechanism.motion)

    async def colours(self, request: Request) -> Response:
        save = self._save(request)
        field = fields_of(save.results or {}).get(request.query_params.get("field", ""))
        if field is None:
            raise HTTPException(404)
        return _json(colours(field, (await self._scene(save)).elements))

    async def element(self, request: Request) -> Response:
        save, number = self._save(request), request.path_params["element"]
        elements = (await self._scene(save)).elements
        if number >= len(elements):
            raise HTTPException(404)
        return _json(details(save, elements[number]))

    @property
    def _news(self) -> str:
        return f"{self._run}.{self.session.news}"

    def _save(self, request: Request) -> Save:
        """Each request names its save, so that one model is never dressed in another's numbers."""
        save = self.session.drawn
        if save is None or save.number != request.path_params["save"]:
            raise HTTPException(410, "The file has been saved again.")
        return save

    async def _scene(self, save: Save) -> Scene:
        key = scene_key(save)
        if key not in self._scenes:
            kept = dict(list(self._scenes.items())[1 - SCENES :])
            self._scenes = kept | {key: asyncio.ensure_future(asyncio.to_thread(_scene_of, save))}
        return await asyncio.shield(self._scenes[key])

    async def _motion(self, save: Save, nodal: Matrix) -> Response:
        moved = await asyncio.to_thread((await self._scene(save)).moved, nodal)
        return Response(moved.astype("<f4").tobytes(), media_type="application/octet-stream")


def _scene_of(save: Save) -> Scene:
    assert save.source
    if save.mechanism:
        return mechanism_scene(save.mechanism, save.source.project)
    assert save.model
    return model_scene(save.model, save.source.project)


def _json(value: object, status: int = 200) -> Response:
    return Response(json.dumps(value, allow_nan=False), status, media_type="application/json")


def _status(failure: Failure) -> int:
    return 422 if failure.bad_input else 500


class Server(uvicorn.Server):
    """`run([listener])` serves until Ctrl-C, or until `should_exit` is set."""

    def __init__(self, path: Path) -> None:
        self.site = LiveSite(path)
        options: dict[str, Any] = {"loop": "asyncio", "http": "h11", "ws": "none", "lifespan": "off"}
        options |= {"log_config": None, "access_log": False, "proxy_headers": False, "server_header": False}
        super().__init__(uvicorn.Config(guarded(self.site.app()), workers=1, timeout_graceful_shutdown=5, **options))

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        self.site.session.start()
        await super().startup(sockets)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self.site.session.close()  # first, so that the requests that are waiting end
        self.site.html.close()
        await super().shutdown(sockets)
