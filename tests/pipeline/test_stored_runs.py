"""Nothing is simulated twice, and a long build can be stopped."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest
from building import (
    ONE_TABLE,
    PROFILE,
    QUIET,
    build,
    contents,
    counting_batches,
    ran,
    run_snakemake,
    stored_batches,
)
from support import ROOT, edit, load

from sideward.engine.shares import survey
from sideward.pipeline import versions
from sideward.pipeline.files import write
from sideward.pipeline.jobs import simulate
from sideward.simulation.store import Store
from sideward.study.file import load_study
from supplement import contents as supplement

# Each of its four rows is one batch.
STUDY = """\
scenarios:
  late: {sizes: fixed, mean_size: 5, infection: 0.5, R0: 2, gamma: 1, delta: 1, p: [0.4, 0.8],
         runs: 100, outputs: [R_e], variants: {a: {delay: 0.1}, b: {delay: 0.2}}}
"""
TYPESET = "tables: {short: {scenario: late, at: {p: [0.8]}}}\nscenarios:"
SEARCH_IN_BASELINE = """\
scenarios:
  solved: {sizes: fixed, mean_size: 5, infection: 0.5, gamma: 1, delta: 1, population: 200,
           initial_infectives: 5, runs: 50, outputs: [final_size], p: [0.2, 0.4, 0.6, 0.8],
           baseline: {p: 0}, R0: {such_that: {final_size: 0.5}, from: 1, to: 8}}
"""
LOG_EACH_BATCH = """\
import sys
if "simulate" in sys.orig_argv:
    from sideward.simulation import run
    run._SECONDS_BETWEEN_LOGS = 0
"""


@pytest.fixture(scope="module")
def first_runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulated")
    write(folder / "study.yaml", STUDY)
    build(folder)
    return folder


@pytest.fixture
def simulated(first_runs, tmp_path):
    return shutil.copytree(first_runs, tmp_path / "simulated")


@pytest.mark.parametrize(
    ("old", "new", "simulated_rows", "stored_rows"),
    [
        ("scenarios:", TYPESET, 0, 4 + 2),
        ("late:", "renamed:", 0, 4),
        ("a: {delay: 0.1}, b: {delay: 0.2}", "c: {delay: 0.2}, a: {delay: 0.1}", 0, 4),
        ("[R_e]", "[R_e, R0]", 0, 4),
        ("b: {", "c: {delay: 0.3}, b: {", 2, 6),
        ("[0.4, 0.8]", "[0.6, 0.8]", 2, 4),
    ],
    ids=["typeset", "name", "order", "exact output", "variant", "value"],
)
def test_an_edit_simulates_only_what_is_new(simulated, old, new, simulated_rows, stored_rows):
    edit(simulated / "study.yaml", old, new)
    with counting_batches() as made:
        done = build(simulated)
    assert len(made) == simulated_rows and ("simulate" in ran(done)) == bool(made)
    assert len(stored_batches(simulated)) == stored_rows
    assert "Nothing to be done" in build(simulated).stderr


def test_a_table_waits_for_another_that_makes_its_runs(tmp_path):
    write(tmp_path / "study.yaml", STUDY.replace("scenarios:", TYPESET))
    assert "simulate 1," in build(tmp_path, *QUIET, "--dry-run").stderr
    with counting_batches() as made:
        build(tmp_path)
    assert len(made) == 4 and "Nothing to be done" in build(tmp_path).stderr


def test_a_new_library_or_force_simulates_afresh_and_a_damaged_file_is_passed_over(
    simulated, monkeypatch
):
    before, version = contents(simulated), versions._library_version
    with counting_batches() as made:
        build(simulated, "--forceall")
        assert len(made) == 4
        monkeypatch.setattr(
            versions, "_library_version", lambda name: "99" if name == "numba" else version(name)
        )
        build(simulated)
        assert len(made) == 8
        (file,) = simulated.glob(".sideward/runs/*/*")
        file.write_bytes(file.read_bytes()[:100])
        shutil.rmtree(simulated / ".sideward/table")
        build(simulated)
        assert len(made) == 12
    assert contents(simulated) == before


def test_the_runs_of_an_old_name_are_kept_until_the_new_one_is_built(simulated):
    other = "  other: {sizes: fixed, mean_size: 2, infection: 1, R0: 3, gamma: 1}\n  renamed:"
    edit(simulated / "study.yaml", "  late:", other)
    build(simulated, "--", "results/other.csv")
    assert len(stored_batches(simulated)) == 4


def test_another_study_leaves_the_runs_of_the_supplement(tmp_path, monkeypatch):
    write(tmp_path / "part.yaml", STUDY)
    monkeypatch.setattr(supplement, "STUDIES", [str(tmp_path / "part.yaml")])
    options = ["-s", ROOT / "Snakefile", "--workflow-profile", PROFILE, "--cores", 1]
    run_snakemake(tmp_path, *options, "--", "results/supplement/late.csv")
    write(tmp_path / "study.yaml", ONE_TABLE)
    build(tmp_path)
    assert len(stored_batches(tmp_path)) == 4


def test_the_rows_that_follow_a_search_in_their_baseline_are_shared_out(tmp_path, monkeypatch):
    def simulate_and_count(job, stage, *share):
        earlier = len(made)
        simulate(job, stage, *share)
        batches[stage].append(len(made) - earlier)

    batches = {"baselines": [], "runs": []}
    monkeypatch.setattr("sideward.pipeline.jobs.simulate", simulate_and_count)
    write(tmp_path / "study.yaml", SEARCH_IN_BASELINE)
    with counting_batches() as made:
        build(tmp_path, settings=["simulation_jobs=3"])
    assert batches["baselines"] == [17] and len(batches["runs"]) == 3
    assert sum(batches["runs"]) == 4 and len(made) == 17 + 4


def test_ctrl_c_gives_one_line_and_keeps_what_was_finished(tmp_path):
    # The first row takes a moment, and each batch of the second would take many seconds.
    study = """scenarios:
      long: {sizes: fixed, mean_size: 2, infection: 1, R0: 3, gamma: 1, initial_infectives: 50,
             variants: {small: {population: 100, runs: 10}, big: {population: 1e6, runs: 1e5}}}"""
    write(tmp_path / "study.yaml", study)
    write(tmp_path / "sitecustomize.py", LOG_EACH_BATCH)
    with subprocess.Popen(
        [sys.executable, "-m", "sideward", "run", "study.yaml", "-C", "simulation_jobs=1"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell has its background commands ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as leader:
        while not any(log.read_text() for log in tmp_path.glob(".sideward/logs/simulate/*")):
            assert leader.poll() is None
            time.sleep(0.1)
        os.killpg(leader.pid, signal.SIGINT)
        said = leader.stderr.read()
    assert said.rpartition("jobs done\n")[2].splitlines() == [
        "Interrupted. What was finished is kept, and the same command goes on from it."
    ]
    assert leader.returncode and "To simulate: roughly" in said and stored_batches(tmp_path)


@pytest.mark.parametrize(
    ("common", "slow"),
    [
        ("runs: 50, seed: 2", "delay: 1"),
        ("variables: {x: 0.5}", "p: x"),
        ("draws: 10", "p: {distribution: uniform, from: 0, to: 1}"),
        ("exponent: 2, largest: 9", "sizes: power_law"),
    ],
)
def test_a_table_of_one_variant_drops_what_only_the_others_use(tmp_path, common, slow):
    study = f"""\
scenarios:
  both: {{sizes: fixed, mean_size: 2, infection: 1, R0: 3, gamma: 1, delta: 1, p: 1, {common},
         variants: {{quick: {{}}, slow: {{{slow}}}}}}}
tables: {{short: {{scenario: both, at: {{variant: [quick]}}}}}}"""
    write(tmp_path / "study.yaml", study)
    table = load_study(tmp_path / "study.yaml").scenarios["tables/short"].grid.table()
    assert table["R_e"].tolist() == pytest.approx([1.5])


@pytest.mark.filterwarnings("ignore::sideward.SidewardWarning")
@pytest.mark.parametrize(
    "search",
    [
        # R_e is exactly 1 at p = 0, where nothing is simulated.
        {"R0": 2, "delay": [0.1, 0.2], "outputs": "critical_p"},
        {"R0": {"such_that": {"final_size": 0.5}, "from": 1, "to": 8}, "p": [0.5, 1]}
        | {"baseline": {"p": 0}, "population": 100, "outputs": "averted"},
    ],
    ids=["critical", "in the baseline"],
)
def test_a_search_can_be_taken_up_wherever_it_was_stopped(search):
    model = {"sizes": "fixed", "mean_size": 5, "infection": 0.5, "gamma": 1, "delta": 1, "runs": 30}
    grid, store = load(model | search), Store()
    grid.table(store=store)
    batches = list(store.items())
    for finished in [*range(0, len(batches), 3), len(batches)]:
        split, missing = survey(grid.question, Store(batches[:finished]), (), None)
        assert bool(split.jobs_for_runs) == (finished < len(batches))
        assert missing >= {key for key, _ in batches[finished : finished + 1]}
