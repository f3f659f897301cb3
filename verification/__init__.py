"""Statistical checks that take too long for the tests. Run ``python -m verification --help``."""
