"""A class that arrives together is let in one by one, so that those inside are still answered."""

import asyncio
import time
from functools import cache
from typing import Any

from tornado.httputil import HTTPServerRequest
from tornado.web import Application

_BURST, _GAP = 5, 0.2  # Pages at once, and then seconds between two. Each costs half of that.
_LONGEST_WAIT = 30


def pace_arrivals(application: Application, paths: tuple[str, ...]) -> None:
    route, busy_until = application.find_handler, 0.0

    @cache
    def paced(handler: Any) -> type:
        class Paced(handler):
            async def get(self, *arguments: Any, **options: Any) -> None:
                nonlocal busy_until
                now = time.monotonic()
                busy_until = min(max(busy_until, now) + _GAP, now + _LONGEST_WAIT)
                await asyncio.sleep(busy_until - now - _BURST * _GAP)
                await super().get(*arguments, **options)

        return Paced

    def find_handler(request: HTTPServerRequest, **options: Any) -> Any:
        found: Any = route(request, **options)
        if request.path in paths:
            found.handler_class = paced(found.handler_class)
        return found

    application.find_handler = find_handler  # type: ignore[method-assign]
