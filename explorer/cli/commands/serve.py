"""open the dashboard"""

from explorer.cli.command import Command
from explorer.support.options import SWITCH, FileName, Option, Whole


class ServeCommand(Command):
    own = {
        "port": Whole("the port to listen on", 1, 65535, default=5006),
        "classroom": Option("let the local network in", flag=SWITCH),
        "address": Option("with --classroom, which of this machine's addresses to use"),
        "allow_host": Option(
            "another name that visitors reach it by, such as a proxy's", flag={"action": "append"}
        ),
        "lessons": FileName("more lessons, as Markdown files", flag={"metavar": "FOLDER"}),
    }

    @classmethod
    def flags(cls) -> dict[str, Option]:
        return dict(cls.own)

    def run(self) -> None:
        from explorer.dashboard.server.listening import serve  # Panel takes seconds to import.

        given = self.given
        serve(
            port=given.get("port", self.own["port"].default),
            classroom="classroom" in given,
            address=given.get("address"),
            lessons=given.get("lessons"),
            allowed=given.get("allow_host", []),
        )
