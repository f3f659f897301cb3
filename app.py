"""The dashboard, for ``panel serve app.py``."""

from explorer import Explorer
from explorer.dashboard.process import dedicate_process

dedicate_process()
Explorer().servable()
