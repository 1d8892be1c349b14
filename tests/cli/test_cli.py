"""The `sideward` command, from the checkout and from an installed wheel."""

import io
import shlex
import sys

import pandas as pd
import pytest
from support import ROOT, run

from sideward.cli import main

PAPER = "eval --sizes geometric --mean-size 20 --infection 2/c --beta 3/28 --gamma 1/7 --delta 1/7"


def test_eval_prints_csv_into_a_pipe_and_a_table_on_a_terminal(capsys, monkeypatch):
    assert main(shlex.split(f"{PAPER} --p 0,1")) == 0
    assert capsys.readouterr().out == "p,R_e,reduction\n0,14.25,0\n1,9.332429626,0.3450926578\n"
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    main(shlex.split(f"{PAPER} --p 0:1:2 --outputs R_e,critical_p"))
    assert capsys.readouterr().out.splitlines() == [
        "p      R_e  critical_p",
        "0    14.25           -",
        "1  9.33243           -",
    ]


def test_eval_reads_a_size_file_and_says_so(capsys, tmp_path):
    path = tmp_path / "fêtes, 2020.csv"
    path.write_text("others;age\n1;30\n3;41\n3;52\n")
    flags = "--column others --weight none --sampled-by attendee --includes-self no"
    flags += " --beta 1 --gamma 1 --outputs R0"
    assert main(["eval", "--sizes", str(path), "--infection", "min(1, 2/c),1", *flags.split()]) == 0
    out, err = capsys.readouterr()
    assert pd.read_csv(io.StringIO(out)).to_numpy().tolist() == [["min(1, 2/c)", 4], ["1", 7]]
    assert "mean size 3" in err


@pytest.mark.parametrize(
    "command",
    ["eval --R0 2", "fit --offspring [0,0,1,3] --R0 '{distribution: uniform, from: 0.1, to: 5}'"],
)
def test_what_was_read_comes_before_the_table_and_warnings_last(
    capsys, monkeypatch, tmp_path, command
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stderr", sys.stdout)
    (tmp_path / "a.csv").write_text("Ort,Leute\nA,5\nB,9\n")
    assert main(shlex.split(f"{command} --sizes a.csv --infection 0.1 --gamma 1")) == 0
    first, header, *rest = capsys.readouterr().out.splitlines()
    assert first.startswith("a.csv: sizes from") and header.startswith("R")
    is_warning = [line.startswith("Warning: ") for line in rest]
    assert is_warning[-1] and is_warning == sorted(is_warning)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("--p 80", "write 0.8"),
        ("--size-limt 4", 'Did you mean "--size-limit"'),
        ("--test-delay 4", '"--test-delay". See'),
        ("--start 4", '"--start". See'),
        ("--R0 3", 'exactly one of "beta" and "R0"'),
        ("--p 0;1", '"p" must be'),
        ("--p 0:1", "a range as {from: 0, to: 1, steps: 11}"),
        ("--cores 0", '"cores" must be'),
        ("--variables '{p: 1}'", 'variable "p": that is'),
        ("--variants {tracing:{p:0.6}}", "a space after the colon"),
        ("--p 0 1", "commas"),
        ("--p 0 --p 1", "given twice"),
        ("--size-limit 10,000", "Write 10000"),
        ("--column n", "name a file"),
        ("--onward --method exact", 'Leave "method" out'),
    ],
)
def test_eval_refuses_bad_input(capsys, more, message):
    assert main(shlex.split(f"{PAPER} {more}")) == 2
    out, err = capsys.readouterr()
    assert out == "" and message in err and err.count("\n") == 1


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_load_nothing_heavy(flag):
    done = run("sideward", flag, cwd=ROOT, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "sideward" in done.stdout
    assert not [name for name in ("numpy", "pydantic", "snakemake") if name in done.stderr]


def test_exact_results_do_not_load_numba():
    done = run("sideward", *PAPER.split(), cwd=ROOT, env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded and "numba" not in loaded


def test_init_never_overwrites(tmp_path, capsys):
    (tmp_path / "study.yaml").write_text("mine")
    assert main(["init", str(tmp_path)]) == 2
    assert (tmp_path / "study.yaml").read_text() == "mine" and "exists" in capsys.readouterr().err


def test_eval_takes_variants_variables_settings_and_draws(capsys):
    flags = """eval --sizes fixed --mean-size 2 --infection 1 --gamma 1/days --outputs R0_diagnosis
        --variables "{days: 1:3:2}" --R0 "{distribution: uniform, from: 2, to: 4}" --draws 2
        --variants "{none: {}, some: {delta: 1}}" --settings "{a: {}, b: {}}" --a.mean-size 2,3
        --keep-draws --cores 1"""
    assert main(shlex.split(flags)) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(table)[:-1] == ["variant", "days", "a.mean_size", "R0", "delta", "draw"]
    expected = table["R0"] / (1 + table["delta"] * table["days"])
    assert len(table) == 16 and table["R0_diagnosis"].tolist() == pytest.approx(expected.tolist())


def test_help_fits_on_a_screen_and_says_where_the_other_flags_are(capsys):
    for flag in ("--help", "--help-all"):
        with pytest.raises(SystemExit):
            main(["eval", flag])
    short, _, everything = capsys.readouterr().out.rpartition("usage:")
    assert short.count("\n") < 36 and "--help-all" in short
    assert "--tracing-capacity" in everything and "--tracing-capacity" not in short
