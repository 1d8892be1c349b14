"""Where everything is, relative to the folder that is being built."""

from pathlib import Path

WORK = ".sideward"

# The rules use these as patterns, and Python fills them in with `at`.
TABLE_ORDER = WORK + "/orders/table/{name}.json"
FIGURE_ORDER = WORK + "/orders/figure/{name}.json"
TYPESET_ORDER = WORK + "/orders/typeset/{name}.json"
GRID = WORK + "/grids/{name}.json"
SHARE = WORK + "/runs/{name}.{share}-of-{shares}.npy"
TABLE = "results/{name}.csv"
RECORD = "results/{name}.json"
MARKDOWN = "results/{name}.md"
LATEX = "results/{name}.tex"
PDF = "figures/{name}.pdf"
PNG = "figures/{name}.png"


def at(name: str, *patterns: str) -> list[Path]:
    """The paths that `patterns` give for one scenario or figure."""
    return [Path(pattern.format(name=name)) for pattern in patterns]


def workflow_root() -> Path:
    """The folder of the Snakefile: inside an installed package, or else the checkout."""
    package = Path(__file__).resolve().parent.parent
    bundled = package / "_workflow"
    return bundled if bundled.is_dir() else package.parent.parent
