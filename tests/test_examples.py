"""The examples build as documented."""

import json
import re
import shutil

import pandas as pd
import pytest
from support import ROOT, run

from sideward.study.file import load_study

# The tests of the tracked outputs recompute and redraw the others.
EXAMPLES = ["own_data.yaml", "policies_over_time.yaml"]


@pytest.mark.parametrize(
    "path",
    [ROOT / "src/sideward/cli/starter.yaml", *sorted(ROOT.glob("examples/*.yaml"))],
    ids=lambda path: path.name,
)
def test_no_example_falls_into_a_trap_that_we_warn_of(path):
    for name, scenario in load_study(path).scenarios.items():
        assert scenario.grid.warnings == [], name


def test_no_tracked_table_has_a_cancelled_measure():
    records = [*ROOT.glob("results/**/*.json"), *ROOT.glob("docs/gallery/results/**/*.json")]
    warnings = [
        text for path in records for text in json.loads(path.read_bytes()).get("warnings", [])
    ]
    assert warnings and [text for text in warnings if "any effect as a measure" in text] == []


@pytest.mark.parametrize("name", sorted(EXAMPLES))
def test_example(name, tmp_path):
    study = shutil.copytree(ROOT / "examples", tmp_path / "examples") / name
    smaller = re.sub(r"\b(runs|draws): \d+", r"\1: 40", study.read_text())
    study.write_text(re.sub(r"\bpopulation: \d+", "population: 2000", smaller))
    run("sideward", "run", study, "--out", "out", cwd=tmp_path)
    loaded = load_study(study)
    for scenario, checked in loaded.scenarios.items():
        table, grid = pd.read_csv(tmp_path / f"out/results/{scenario}.csv"), checked.grid
        assert len(table) == len(grid.labels) and table[grid.outputs[0]].notna().all()
    assert sorted(path.stem for path in tmp_path.glob("out/figures/*.pdf")) == sorted(
        loaded.figures
    )
