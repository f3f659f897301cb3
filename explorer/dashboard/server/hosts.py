"""Which names the server answers to.

A site elsewhere can point a name of its own at this machine and so reach a server on loopback.
Tornado's check of origins does not stop that, and in some versions it refuses a forwarded port. So
the names in the Host and Origin headers are checked here, whatever their ports.
"""

import ipaddress
import re
from collections.abc import Iterable
from typing import Any

from tornado.httputil import HTTPServerRequest
from tornado.web import Application, RequestHandler

from explorer.support.inputs import InputError, quote

_ADDRESS = re.compile(r"(?:https?://)?(\[[0-9a-f:.]+\]|[\w.-]+?)\.?(?::\d+)?/?", re.ASCII)
_REFUSAL = (
    "Front Explorer does not answer to this name. Use the address that it printed, "
    "or start it with --allow-host NAME.\n"
)


def _name_in(address: str) -> str:
    found = _ADDRESS.fullmatch(address.lower())
    return found[1].strip("[]") if found else ""


def _is_local(name: str) -> bool:
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")


def check_names(addresses: Iterable[str]) -> set[str]:
    for address in addresses:
        if not _name_in(address):
            raise InputError(f"allow-host = {quote(address)} is not a name like lab.example.org.")
    return set(map(_name_in, addresses))


class _Refusal(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain")
        self.finish(_REFUSAL)


def answer_only_to(application: Application, names: set[str]) -> None:
    """Give 403 to every request that is not for a local name or one of ``names``."""
    route = application.find_handler

    def find_handler(request: HTTPServerRequest, **options: Any) -> Any:
        given = [request.host, *request.headers.get_list("Origin")]
        if all(name in names or _is_local(name) for name in map(_name_in, given)):
            return route(request, **options)
        return application.get_handler_delegate(request, _Refusal)

    application.find_handler = find_handler  # type: ignore[method-assign]
