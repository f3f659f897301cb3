"""The page's scripts, compressed once: a class that arrives together shares one radio."""

import asyncio
import hashlib
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import zopfli.gzip
from bokeh.settings import settings
from panel.io.resources import DIST_DIR
from tornado.httputil import HTTPServerRequest
from tornado.web import Application, RequestHandler

from explorer.dashboard.transport.bridge import Bridge
from explorer.dashboard.transport.bundling import bundle

_YEAR, _DAY = 365 * 86400, 86400
_SOURCE = bundle("main").encode()
_COMPRESSOR = ThreadPoolExecutor(1, "scripts")
_OWN = f"front-explorer-{hashlib.sha256(_SOURCE).hexdigest()[:8]}.js"


@cache
def _files() -> dict[str, Path | bytes]:
    """By their addresses. Any other goes to Bokeh's own handlers."""
    bokeh = Path(settings.bokehjs_path())
    own = [bokeh / f"js/bokeh{part}.min.js" for part in ("", "-widgets", "-tables")]
    panel = [DIST_DIR / "panel.min.js", *DIST_DIR.glob("bundled/reactiveesm/*/dist/*.min.js")]
    return {
        **{f"/static/{path.relative_to(bokeh).as_posix()}": path for path in own},
        **{f"/static/extensions/panel/{p.relative_to(DIST_DIR).as_posix()}": p for p in panel},
        f"/static/{_OWN}": _SOURCE,
    }


def _content(script: Path | bytes) -> bytes:
    return script if isinstance(script, bytes) else script.read_bytes()


@cache
def _compressed(script: Path | bytes) -> Future[bytes]:
    """Zopfli's gzip is 4% smaller than zlib's, and takes two seconds for all of them."""
    return _COMPRESSOR.submit(zopfli.gzip.compress, _content(script), numiterations=1)


class _Script(RequestHandler):
    def initialize(self, script: Path | bytes) -> None:
        self._script = script

    async def get(self) -> None:
        lifetime = _YEAR if self.get_argument("v", "") else _DAY  # "v" is a digest of the content.
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Vary", "Accept-Encoding")
        self.set_header("Cache-Control", f"max-age={lifetime}, immutable")
        if "gzip" not in self.request.headers.get("Accept-Encoding", ""):
            return self.write(_content(self._script))
        self.set_header("Content-Encoding", "gzip")
        self.write(await asyncio.wrap_future(_compressed(self._script)))


def compress_scripts(application: Application) -> None:
    for script in _files().values():  # While the server starts.
        _compressed(script)
    route = application.find_handler
    Bridge._esm = f'export {{ render }} from "{_OWN}";'
    Bridge._importmap = {"imports": {_OWN: f"./static/{_OWN}"}}

    def find_handler(request: HTTPServerRequest, **options: Any) -> Any:
        script = _files().get(unquote(request.path))
        if script and request.method == "GET":
            return application.get_handler_delegate(request, _Script, {"script": script})
        return route(request, **options)

    application.find_handler = find_handler  # type: ignore[method-assign]
