"""``python -m explorer`` is the ``front-explorer`` command."""

import sys

from explorer.cli import main

sys.exit(main())
