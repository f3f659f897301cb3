"""The public results, and an example of any of them from its own docstring."""

import doctest
import io
import tempfile
from contextlib import chdir, redirect_stdout

import explorer
from explorer.support.reports import Result

_PUBLIC = [getattr(explorer, name) for name in explorer.__all__]
RESULTS = [each for each in _PUBLIC if isinstance(each, type) and issubclass(each, Result)]
DRAWN = [each for each in RESULTS if each._charts]


def example_of(kind):
    names = {}
    with tempfile.TemporaryDirectory() as folder, chdir(folder), redirect_stdout(io.StringIO()):
        for line in doctest.DocTestParser().get_examples(kind.__doc__):
            exec(line.source, names)
    found = [each for each in names.values() if type(each) is kind]
    assert found, f"Its docstring's example should assign a {kind.__name__} to a variable."
    return found[0]
