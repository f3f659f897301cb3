"""The command and the Python that repeat what a view shows."""

import re
from dataclasses import dataclass
from functools import lru_cache

from explorer.dashboard.settings import spelled
from explorer.model import Model

_BARE = re.compile(r"[\w.:+-]+", re.ASCII)
_EXPANDED = re.compile(r'["$`%!\\\x00-\x1f]')  # By sh or cmd.exe, even between double quotes.


def _word(value: object) -> str:
    """For a shell. Double quotes are the only ones that cmd.exe takes too."""
    text = spelled(value)
    if _EXPANDED.search(text):  # A user's name for a file or a group must never run as code.
        return "NAME"
    return text if _BARE.fullmatch(text) else f'"{text}"'


@dataclass(frozen=True)
class Call:
    verb: str
    subject: Model | str | None  # A model, a file's name, or nothing.
    options: tuple[tuple[str, object], ...]
    inputs: tuple[str, ...] = ()  # What follows a model without a name.

    @classmethod
    def of(cls, verb: str, subject: Model | str | None, *inputs: str, **options: object) -> "Call":
        """Options that are None or empty are left out, and so is a count of no runs yet."""
        given = {name: value for name, value in options.items() if value not in (None, "")}
        counts = "replicates", "trees"
        kept = tuple(x for x in given.items() if x[1] or x[0] not in counts)
        return cls(verb, subject, kept, inputs)

    @property
    def command(self) -> str:
        words, flags = ["front-explorer", self.verb, *map(_word, self.inputs)], dict(self.options)
        if isinstance(self.subject, Model):
            flags = self.subject.in_use() | flags
        elif self.subject:
            words.append(_word(re.sub("^-", "./-", self.subject)))
        words += [f"--{name.replace('_', '-')} {_word(value)}" for name, value in flags.items()]
        return " ".join(words)

    @property
    def python(self) -> str:
        """An expression."""
        arguments = [
            *map(repr, self.inputs),
            *(f"{name}={value!r}" for name, value in self.options),
        ]
        if isinstance(model := self.subject, Model):
            values = (
                f"{name}={repr(str(value)) if isinstance(value, str) else spelled(value)}"
                for name, value in model.in_use().items()
            )
            arguments.insert(0, f"explorer.{type(model).__name__}({', '.join(values)})")
        elif self.subject:
            arguments.insert(0, repr(self.subject))
        return f"explorer.{self.verb}({', '.join(arguments)})"


@lru_cache(maxsize=256)
def scripts_for(*calls: Call) -> tuple[str, str]:
    """The commands, and the same in Python."""
    lines = (f"print({each.python}.to_dict())" for each in calls)
    return "\n".join(each.command for each in calls), "\n".join(["import explorer", *lines])
