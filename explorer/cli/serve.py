"""open the dashboard"""

from explorer.cli.options import Arguments, Parser, numbers_of, path
from explorer.support.inputs import check_whole


def declare(parser: Parser) -> None:
    option = parser.add_argument
    option("--port", default="5006", help="the port to listen on (5006)")
    option("--classroom", action="store_true", help="let the local network in")
    option("--address", help="with --classroom, which of this machine's addresses to use")
    other = "another name that visitors reach it by, such as a proxy's"
    option("--allow-host", action="append", default=[], metavar="NAME", help=other)
    option("--lessons", type=path, metavar="FOLDER", help="more lessons, as Markdown files")


def run(args: Arguments) -> None:
    port = check_whole("port", numbers_of(args, "port")["port"], 1, 65535)
    from explorer.dashboard.server.listening import serve  # Panel takes seconds to import.

    options = {name: getattr(args, name) for name in ("classroom", "address", "lessons")}
    serve(port=port, allowed=args.allow_host, **options)
