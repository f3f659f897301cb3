"""The page's scripts, compressed once: a class that arrives together shares one radio."""

import gzip
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from bokeh.settings import settings
from panel.io.resources import DIST_DIR
from tornado.httputil import HTTPServerRequest
from tornado.web import Application, RequestHandler

from explorer.dashboard.transport.bridge import Bridge
from explorer.support.assets import ASSETS

_YEAR, _DAY = 365 * 86400, 86400
_OWN = list(Bridge._importmap["imports"])  # Their folder's name is a digest of them all.


@cache
def _files() -> dict[str, Path]:
    """By their addresses. Any other goes to Bokeh's own handlers."""
    bokeh = Path(settings.bokehjs_path())
    own = [bokeh / f"js/bokeh{part}.min.js" for part in ("", "-widgets", "-tables")]
    panel = [DIST_DIR / "panel.min.js", *DIST_DIR.glob("bundled/reactiveesm/*/dist/*.min.js")]
    return {
        **{f"/static/{path.relative_to(bokeh).as_posix()}": path for path in own},
        **{f"/static/extensions/panel/{p.relative_to(DIST_DIR).as_posix()}": p for p in panel},
        **{f"/static/{name}": ASSETS / "scripts" / Path(name).name for name in _OWN},
    }


@cache
def _compressed(path: Path) -> bytes:
    return gzip.compress(path.read_bytes(), mtime=0)


class _Script(RequestHandler):
    def initialize(self, path: Path) -> None:
        self._path = path

    def get(self) -> None:
        lifetime = _YEAR if self.get_argument("v", "") else _DAY  # "v" is a digest of the content.
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Vary", "Accept-Encoding")
        self.set_header("Cache-Control", f"max-age={lifetime}, immutable")
        if "gzip" not in self.request.headers.get("Accept-Encoding", ""):
            return self.write(self._path.read_bytes())
        self.set_header("Content-Encoding", "gzip")
        self.write(_compressed(self._path))


def compress_scripts(application: Application) -> None:
    route = application.find_handler
    Bridge._importmap = {"imports": {name: f"./static/{name}" for name in _OWN}}

    def find_handler(request: HTTPServerRequest, **options: Any) -> Any:
        path = _files().get(unquote(request.path))
        if path and request.method == "GET":
            return application.get_handler_delegate(request, _Script, {"path": path})
        return route(request, **options)

    application.find_handler = find_handler  # type: ignore[method-assign]
