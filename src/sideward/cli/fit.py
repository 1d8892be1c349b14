"""`sideward fit`: one fit from flags, with its draws printed as CSV."""

import sys
from pathlib import Path

from sideward.cli.parser import ScenarioParser, add_flag
from sideward.cli.printing import print_result
from sideward.study.fit import FIT_KEYS, NOT_IN_A_FIT, load_fit

_DESCRIPTION = """\
Draw from the posterior of the inputs that have priors. For example:

  sideward fit --offspring "{0: 199, 1: 57, 2: 18, 3: 6, 4: 5, 6: 3, 11: 2}" \\
      --sizes power_law --largest 500 --infection 0.08 --gamma 1/5 \\
      --exponent "{distribution: uniform, from: 1, to: 6}" \\
      --R0 "{distribution: uniform, from: 0.1, to: 5}" > draws.csv

Give the draws to "sideward eval" as --samples, with the same gatherings."""


def main(arguments: list[str]) -> int:
    """Print the draws, and apart from them the notes and warnings."""
    parser = ScenarioParser("fit", "--offspring DATA", _DESCRIPTION, arguments)
    data = parser.add_argument_group("The data")
    for name, key in FIT_KEYS.items():
        add_flag(data, name, parser.shown(key.description, is_common=True))
    parser.add_keys(without=NOT_IN_A_FIT)
    fit = load_fit(parser.read()[0], Path())
    # SciPy is slow to import, and help and refusals need none of it.
    from sideward.fitting.run import run_fit

    print_result(fit.notes, lambda: run_fit(fit, progress=sys.stderr.isatty()))
    return 0
