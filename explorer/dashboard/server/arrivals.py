"""A class that arrives together is let in one by one, so that those inside are still answered."""

import asyncio
import random
import time
from contextlib import suppress
from functools import cache
from typing import Any

from tornado.httputil import HTTPServerRequest
from tornado.web import Application

_CALM = 0.06  # Seconds that the server must have been idle between two arrivals.
_PROBE = 0.01
_LONGEST_WAIT = 45  # Then, within a third as long again, a page comes in whatever the load.


async def _calm() -> None:
    """A short sleep ends on time only if nothing else was waiting to run."""
    idle = 0.0
    while idle < _CALM:
        start = time.monotonic()
        await asyncio.sleep(_PROBE)
        idle += max(_PROBE - max(time.monotonic() - start - 1.7 * _PROBE, 0), 0)


def pace_arrivals(application: Application, paths: tuple[str, ...]) -> None:
    route, door = application.find_handler, asyncio.Lock()

    async def queue() -> None:
        async with door:
            await _calm()

    @cache
    def paced(handler: Any) -> type:
        class Paced(handler):
            async def get(self, *arguments: Any, **options: Any) -> None:
                with suppress(TimeoutError):
                    await asyncio.wait_for(queue(), _LONGEST_WAIT * (1 + random.random() / 3))
                await super().get(*arguments, **options)

        return Paced

    def find_handler(request: HTTPServerRequest, **options: Any) -> Any:
        found: Any = route(request, **options)
        if request.path in paths:
            found.handler_class = paced(found.handler_class)
        return found

    application.find_handler = find_handler  # type: ignore[method-assign]
