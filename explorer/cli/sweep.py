"""estimate every row of a file"""

from explorer.cli import options
from explorer.support.files import say


def declare(parser: options.Parser) -> None:
    options.add_model(parser, "list")
    option = parser.add_argument
    option("points", metavar="POINTS.csv", help="or example:fig2, example:fig4, example:fig5")
    option(
        "--out",
        type=options.path,
        required=True,
        metavar="RESULTS.csv",
        help="resumed if it exists",
    )
    option("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    option("--encoding", help="the points file's code page, if not UTF-8 or Windows-1252")
    option("--sheet", help="the sheet of an .xlsx workbook, by name or number (the first)")
    options.add_stopping(parser)


def run(args: options.Arguments) -> options.Output:
    how = options.stopping_of(args) | {
        x: getattr(args, x) for x in ("scheduler", "encoding", "sheet")
    }
    defaults = options.model_of(args, "list")
    from explorer.sweeps.running import sweep

    try:
        found = sweep(args.points, args.out, defaults=defaults, **how)
    except KeyboardInterrupt:
        say(f"\nFinished points are in {args.out}; the same command resumes.")
        raise
    report = found.to_dict()
    return options.Output(report, found, status=1 if report["unfinished"] else 0)
