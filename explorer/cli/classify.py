"""the regime of a real expansion"""

import explorer
from explorer.cli import options
from explorer.support.inputs import parse_number

_NEEDED = {
    "speed": "of the expansion",
    "growth_rate": "at low density, as a continuous rate: ln(1 + r0) a generation",
    "diffusion": "the coefficient at low density",
}
_CORRECTIONS = {
    "N": "individuals in a full patch",
    "spacing": "the distance between patches",
    "generation_time": "in the speed's unit of time",
}
_ERRORS = {f"{name}_error": "one standard error (0)" for name in _NEEDED}


def declare(parser: options.Parser) -> None:
    for name, text in (_NEEDED | _ERRORS | _CORRECTIONS).items():
        flag = f"--{name.replace('_', '-')}"
        parser.add_argument(flag, required=name in _NEEDED, metavar="X", help=text)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(plot=None)


def run(args: options.Arguments) -> options.Output:
    texts = {name: getattr(args, name) for name in _NEEDED | _ERRORS | _CORRECTIONS}
    given = {k: parse_number(k, x, whole=k == "N") for k, x in texts.items() if x is not None}
    found = explorer.classify(**given)
    return options.Output(found._record(), found)
