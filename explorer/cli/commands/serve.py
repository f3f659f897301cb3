"""open the dashboard"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from explorer.cli.command import Command
from explorer.support import assets
from explorer.support.inputs import InputError
from explorer.support.options import SWITCH, FileName, Option, Whole

LESSONS = {
    "lessons": FileName("more lessons, as Markdown files", flag={"metavar": "FOLDER"}),
    "no_built_in_lessons": Option("leave out the lessons that come with it", flag=SWITCH),
}


def lesson_folders(given: Mapping[str, Any]) -> list[Path]:
    own = given.get("lessons")
    if own and not own.is_dir():
        raise InputError(f"--lessons {own} is not a folder.")
    built_in = None if "no_built_in_lessons" in given else assets.LESSONS
    return [each for each in (built_in, own) if each]


class ServeCommand(Command):
    own = {
        "port": Whole("the port to listen on", 1, 65535, default=5006),
        "classroom": Option("let the local network in", flag=SWITCH),
        "address": Option("with --classroom, which of this machine's addresses to use"),
        "allow_host": Option(
            "another name that visitors reach it by, such as a proxy's", flag={"action": "append"}
        ),
        **LESSONS,
    }

    @classmethod
    def flags(cls) -> dict[str, Option]:
        return dict(cls.own)

    def run(self) -> None:
        given, lessons = self.given, lesson_folders(self.given)
        from explorer.dashboard.server.listening import serve  # Panel takes seconds to import.

        serve(
            port=given.get("port", self.own["port"].default),
            classroom="classroom" in given,
            address=given.get("address"),
            lessons=lessons,
            allowed=given.get("allow_host", []),
        )
