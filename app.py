"""The dashboard, for ``panel serve app.py``."""

from explorer.dashboard.page import create_page

create_page().servable(location=False)
