"""`sideward eval`: one scenario from flags, printed as a table."""

import sys
from pathlib import Path

from sideward.cli.parser import ScenarioParser
from sideward.cli.printing import print_result
from sideward.errors import about
from sideward.schema import keywords
from sideward.schema.outputs import OUTPUTS
from sideward.schema.values import CORES
from sideward.study.grid import load_grid

_DESCRIPTION = """\
Compute one scenario. For example:

  sideward eval --sizes geometric --mean-size 20 --infection 2/c --R0 3 \\
      --gamma 1/7 --diagnosis-fraction 0.5 --p 0,0.5,1

A value is a number (1/7), a list (0,0.5,1), a range (0:1:101, or 1:100:21:log),
or anything of a study file in braces, as in --p "{such_that: {R_e: 1}}"."""


def main(arguments: list[str]) -> int:
    """Print a readable table on a terminal, and CSV into a pipe or a file."""
    parser = ScenarioParser("eval", "--R0 R", _DESCRIPTION, arguments)
    formats = parser.shown("By default a table on a terminal, and otherwise csv.")
    parser.add_argument("--format", choices=["table", "csv"], help=formats)
    parser.add_argument("--cores", metavar="N", help=parser.shown(keywords.CORES))
    parser.add_keys(ending=f"Outputs: {', '.join(OUTPUTS)}.")
    scenario, options = parser.read()
    with about("cores"):
        cores = None if options.cores is None else CORES.read(options.cores)
    grid = load_grid(scenario, Path())
    aligned = options.format == "table" if options.format else sys.stdout.isatty()
    print_result(grid.notes, lambda: grid.table(cores=cores), aligned)
    return 0
