"""A grid as JSON, so that the jobs which compute need neither the study nor its size files."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from sideward.grid import Grid
from sideward.model.sizes import SizeDistribution
from sideward.pipeline.files import read_json, write


def write_grid(path: Path, grid: Grid, record: dict[str, Any]) -> None:
    """Store a grid, with the record that is to stand beside its table."""
    tables = [
        [name, largest, table.sizes.tolist(), table.probabilities.tolist()]
        for (name, largest), table in grid.size_tables.items()
    ]
    content = {"values": grid.values, "swept": grid.swept, "outputs": grid.outputs}
    write(path, json.dumps({"grid": content, "size_tables": tables, "record": record}))


def read_grid(path: Path) -> tuple[Grid, dict[str, Any]]:
    """What `write_grid` stored, to the last bit."""
    stored = read_json(path)
    tables = {
        (name, largest): SizeDistribution(np.array(sizes), np.array(probabilities))
        for name, largest, sizes, probabilities in stored["size_tables"]
    }
    return Grid(**stored["grid"], size_tables=tables), stored["record"]
