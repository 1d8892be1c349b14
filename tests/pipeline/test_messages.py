"""What a build says: little while all is well, and every failure, note and warning."""

import html
import logging
import re
import shutil
import time

import pytest
from building import QUIET, build, last_lines
from snakemake.settings.types import OutputSettings
from snakemake_interface_logger_plugins.common import LogEvent
from support import ROOT

from sideward.pipeline import jobs
from sideward.pipeline.files import read_json
from sideward.pipeline.store import Job
from snakemake_logger_plugin_sideward import LogHandler, progress
from supplement import contents, steps

CUT = "{sizes: geometric, mean_size: 9, infection: 1, R0: [2, 3], gamma: 1, truncate_at: 5}"
WARNED = f"""\
formats: svg
scenarios:
  cut: {CUT}
  again: {CUT}
  counted: {{sizes: sizes.csv, infection: 1, R0: 3, gamma: 1}}
  rare: {{sizes: fixed, mean_size: 2, infection: 1, R0: 0.2, gamma: 1, method: simulation,
          population: 1000, runs: 20, outputs: [final_size]}}
  masks: {{sizes: fixed, mean_size: 2, infection: 1, R0: 3, gamma: 1,
           variants: {{bare: {{}}, masked: {{infection: 0.5}}}}}}
figures:
  picture: {{scenario: cut, kind: curves, x: R0, y: R_e}}
"""
SEARCH = """\
scenarios:
  late: {sizes: fixed, mean_size: 5, infection: 0.5, R0: 2, gamma: 1, delta: 1, delay: 0.1,
         p: {such_that: {R_e: 0.9}}, runs: 100, outputs: [R_e]}
"""
LAST_STEP = "late: search at step 17 of 17"
OWN_RULE = f"""\
include: "{ROOT}/Snakefile"

rule mine:
    output: "mine.txt"
    log: "mine.log"
    shell: "echo the kettle is $((6 * 7)) degrees > {{log}}; exit 1"
"""


def letters(text):
    return re.sub(r"[^A-Za-z0-9]", "", text)


@pytest.fixture(scope="module")
def warned(tmp_path_factory):
    """A study with notes and warnings, some only known after the work, built with its report."""
    folder = tmp_path_factory.mktemp("warned")
    (folder / "study.yaml").write_text(WARNED)
    (folder / "sizes.csv").write_text("size\n3\n4\n")
    return folder, build(folder, "--report", "report.html", "--report-after-run")


def record(folder, name):
    return read_json(folder / f"results/{name}.json")


def test_each_note_and_warning_is_in_the_summary_once(warned):
    folder, first = warned
    assert all(record(folder, name)["warnings"] for name in ("cut", "rare"))
    assert record(folder, "counted")["notes"]
    assert "baseline" in record(folder, "masks")["warnings"][0]
    for said in (last_lines(first), build(folder, *QUIET).stderr):
        for name in ("cut", "again", "counted", "rare", "masks"):
            for note in record(folder, name)["notes"]:
                (line,) = [line for line in said.splitlines() if note in line]
                assert f'scenario "{name}"' in line
                assert line.startswith("Warning") == (note in record(folder, name)["warnings"])


@pytest.mark.parametrize("options", [QUIET, ("--quiet", "all")], ids=["logger", "silent"])
def test_a_warning_before_a_long_simulation_is_not_repeated(tmp_path, monkeypatch, options):
    monkeypatch.setattr("sideward.pipeline.summary._LONG_WAIT", 0)
    (tmp_path / "study.yaml").write_text(f"scenarios:\n  cut: {CUT}")
    early, _, closing = build(tmp_path, *options).stderr.partition("1 table up to date")
    (warning,) = record(tmp_path, "cut")["warnings"]
    assert early.count(warning) == 1 and warning not in closing and "See also" in closing


def test_the_report_has_the_notes_and_warnings_behind_each_table_and_figure(warned):
    folder, _ = warned
    report = (folder / "report.html").read_text()
    report = re.sub(r"\\u[0-9a-f]{4}|\\n", "", report)
    report = letters(html.unescape(report))
    # The warning of "cut" is also that of "again", and stands under the figure too.
    for name, times in (("cut", 3), ("counted", 1), ("rare", 1), ("masks", 1)):
        for note in record(folder, name)["notes"]:
            assert report.count(letters(note)) >= times, note


@pytest.mark.parametrize("options", [QUIET, ()], ids=["quiet", "snakemake's"])
def test_the_log_of_a_users_own_rule_is_shown(built, options):
    (built / "Snakefile").write_text(OWN_RULE)
    failed = build(built, *options, "--", "mine.txt", snakefile="Snakefile", check=False)
    assert failed.returncode == 1 and "the kettle is 42 degrees" in failed.stderr
    if options:
        assert failed.stderr.count("42 degrees") == 1 and len(failed.stderr.splitlines()) < 10


@pytest.mark.parametrize("own_log", ["", "Progress: step 1\nError: the real cause"])
def test_a_clusters_log_is_quoted_only_where_the_job_gave_no_cause(tmp_path, capsys, own_log):
    own, clusters = tmp_path / "own.log", tmp_path / "cluster.log"
    own.write_text(own_log)
    clusters.write_text("Snakemake starts again\n" * 100 + "CANCELLED DUE TO TIME LIMIT")
    job = {"jobid": 1, "rule_name": "simulate", "output": [], "rule_msg": None, "shellcmd": None}
    handler = LogHandler(OutputSettings(), None)
    for event, logs in ((LogEvent.JOB_INFO, [own]), (LogEvent.JOB_ERROR, [own, clusters])):
        handler.emit(logging.makeLogRecord(job | {"event": event, "log": list(map(str, logs))}))
    said = capsys.readouterr().err
    assert str(clusters) in said and "step 1" not in said and len(said.splitlines()) < 15
    if own_log:
        assert "the real cause" in said and "TIME LIMIT" not in said
    else:
        assert "TIME LIMIT" in said


def test_a_terminal_gets_one_bar(built, monkeypatch):
    shutil.rmtree(built / "results")
    monkeypatch.setattr("building.Captured.isatty", lambda self: True)
    said = build(built, *QUIET).stderr
    assert said.count("\r") > 1 and "4 of 4 jobs done |" in said
    assert not re.search(r"jobs done.*\n.*jobs done", said)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_long_search_shows_its_steps(tmp_path, monkeypatch, is_terminal):
    simulate = jobs.simulate

    def simulate_until_seen(*arguments):
        simulate(*arguments)
        deadline = time.monotonic() + 20
        while LAST_STEP not in "".join(printed) and time.monotonic() < deadline:
            time.sleep(0.01)

    printed = []
    (tmp_path / "study.yaml").write_text(SEARCH)
    monkeypatch.setattr(jobs, "simulate", simulate_until_seen)
    monkeypatch.setattr("building.Captured.write", lambda self, text: printed.append(text))
    monkeypatch.setattr("building.Captured.isatty", lambda self: is_terminal)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LOOKS", {"bar": 0.01, "lines": 0.01})
    build(tmp_path, *QUIET)
    said = "".join(printed)
    assert re.search(f"1 of 4 jobs done.*, {LAST_STEP}", said)
    assert len(re.findall(r"[\r\n]Note: [^\n]*Simulated", said)) == 1


def test_a_preview_takes_a_few_lines(built):
    (built / "results/other.csv").unlink()
    done = build(built, *QUIET, "--dry-run")
    assert done.stderr.splitlines()[1:4] == [
        "Jobs to run: table 1, all 1",
        "To build: results/other.csv, results/other.json",
        "To simulate: nothing",
    ]
    assert "rule table:" in build(built, "--dry-run").stdout


def test_a_warning_of_typsts_is_stored_with_the_document(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(contents, "SOURCE", tmp_path / "text.typ")
    contents.SOURCE.write_text('#set text(font: "No Such Face")\nWords')
    sources = {"sources": contents.sources("document")}
    job = Job("supplement", "document", [contents.DOCUMENT], sources, {})
    steps.run_step("document", job)
    assert job.messages(tmp_path) == ([], ["Typst says: unknown font family: no such face"])
