"""trace the family trees of individuals at the front"""

from dataclasses import replace

import explorer
from explorer.cli import options
from explorer.sim.trees.request import (
    DEFAULT_TREES,
    MAX_SAMPLES,
    MAX_TREES,
    Request,
    check_sites,
    check_tree_file,
)
from explorer.support.choices import TREE_METHODS
from explorer.support.files import say


def declare(parser: options.Parser) -> None:
    options.add_model(parser, "Genealogy")
    option = parser.add_argument
    option("--samples", help=f"individuals in each tree, 2 to {MAX_SAMPLES} (20)")
    option(
        "--trees",
        help=f"stop after this many, up to {MAX_TREES:,} ({DEFAULT_TREES}, if no --seconds)",
    )
    option("--seconds", help="stop after this long")
    option("--density", help="sample the deme nearest this density, 0 to 0.95 (0.5)")
    option(
        "--out", type=options.path, metavar="FILE", help="save the trees as .trees (tskit) or .nwk"
    )
    option("--sites", help="how many each tree spans in a .trees file; mutations need many (1)")
    text = "ancestry is exact; auto uses a coarser twin (scaled) where that would be slow"
    option("--method", choices=TREE_METHODS, default="ancestry", help=text)
    options.add_seed_and_workers(parser)


def run(args: options.Arguments) -> options.Output:
    model = options.model_of(args, "Genealogy")
    asked = options.numbers_of(args, "samples", "trees", "seconds", "density")
    Request(**asked)
    asked |= options.seed_and_workers_of(args)
    sites = check_sites(options.numbers_of(args, "sites").get("sites", 1))
    if args.out:
        check_tree_file(args.out)
    asked |= {"method": args.method, "progress": True}
    output = options.until_interrupted(explorer.genealogy, model, **asked)
    if args.out and output.result.trees:
        return replace(output, save=lambda: output.result.save(args.out, sites=sites))
    if args.out:
        say(f"{args.out} was not written, since there is no tree.")
    return output
