"""From bytes to text."""

from bs4 import UnicodeDammit

from explorer.support.inputs import InputError, quote


def decoded(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text and its encoding: that of a byte order mark, or else UTF-8 or Windows-1252."""
    if not data:
        return "", "utf-8"
    if encoding is None:
        found = UnicodeDammit(data, user_encodings=["utf-8", "windows-1252"])
        return found.unicode_markup or "", found.original_encoding or "utf-8"
    try:
        return data.decode(encoding).removeprefix("\ufeff"), encoding
    except LookupError:
        raise InputError(f"encoding = {quote(encoding)} is unknown; try cp1250.") from None
    except ValueError:
        raise InputError(f"The file is not valid {encoding} text.") from None
