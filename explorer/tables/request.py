"""The options of every verb that reads a file."""

from typing import Annotated

from explorer.support.options import Option

TITLE_LINES = 30  # The headings are looked for among this many lines.

Encoding = Annotated[str | None, Option("the file's code page, if not UTF-8 or Windows-1252")]
Sheet = Annotated[
    str | None, Option("of a workbook, by name or number", otherwise="the first", label="Sheet")
]
