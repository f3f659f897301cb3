"""The dashboard, for ``panel serve app.py``."""

from explorer import Explorer
from explorer.dashboard.server.process import dedicate_process

dedicate_process()
Explorer().servable()
