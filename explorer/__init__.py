"""Genetic drift in range expansions. The names in ``__all__`` are public; the rest is internal.

They are listed in ``__init__.pyi``. Each loads on first use, so the science needs no plotting
library, and the command can take charge of Ctrl-C before the slow imports.
"""

import lazy_loader

from explorer.support import migrations

migrations.restore_modules()

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
