"""`sideward run`: the Snakemake rules, applied to one study in one folder."""

import argparse
import json
import os
import sys
from pathlib import Path
from typing import NoReturn

from sideward.errors import InputError
from sideward.pipeline.paths import workflow_root


def main(arguments: list[str]) -> NoReturn:
    """Check the study, then hand the process over to Snakemake."""
    parser = argparse.ArgumentParser(
        prog="sideward run",
        usage="%(prog)s [STUDY] [--out DIR] [Snakemake options]",
        description="Build a study's tables in DIR/results and its figures in DIR/figures. "
        "Only what is out of date is built.",
        epilog="Any further option goes to Snakemake, such as --cores 4, --dry-run or --forceall.",
        allow_abbrev=False,
    )
    parser.add_argument("study", nargs="?", metavar="STUDY", help="a YAML file; default the paper")
    parser.add_argument("--out", default=".", metavar="DIR", help="default the current folder")
    own, further = _separate(arguments)
    options = parser.parse_args(own)
    _refuse_slips(further)

    from sideward.study.file import load_study

    root = workflow_root()
    study = Path(options.study or root / "config.yaml")
    # Snakemake checks it again, but by then the output folder has been made.
    load_study(study)
    try:
        Path(options.out).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f'cannot make the folder "{options.out}" ({error.strerror}).') from None
    command = [sys.executable, "-m", "snakemake", *(word for word in further if word != "--")]
    command += ["--snakefile", str(root / "Snakefile"), "--directory", options.out]
    setting = f"study={json.dumps(str(study.absolute()), ensure_ascii=False)}"
    if "--config" in command:
        command.insert(command.index("--config") + 1, setting)
    else:
        command += ["--config", setting]
    os.execv(sys.executable, command)


def _refuse_slips(further: list[str]) -> None:
    """Snakemake would take these for its own options or targets, and answer in its own terms."""
    for word in further:
        if (option := word.partition("=")[0]) in ("-o", "--output", "--outdir", "--output-dir"):
            raise InputError(f'unknown option "{option}". Did you mean "--out"?')
    first = further[0] if further else "all"
    if first.endswith((".yaml", ".yml")) and not first.startswith("-"):
        raise InputError(f'"{first}" is a second study. Run one at a time.')
    if first != "all" and not first.startswith("-") and not Path(first).suffix:
        raise InputError(f'"{first}" is not a file to build. For a folder, write --out {first}')


def _separate(arguments: list[str]) -> tuple[list[str], list[str]]:
    """Our arguments and Snakemake's. argparse would take the 4 of `--cores 4` for the study."""
    own: list[str] = []
    further: list[str] = []
    has_study = False
    for previous, word in zip(["", *arguments], arguments, strict=False):
        if previous == "--out" or word in ("--out", "-h", "--help") or word.startswith("--out="):
            own.append(word)
        elif (
            not has_study
            and not word.startswith("-")
            and (not further or (word.endswith((".yaml", ".yml")) and "profile" not in previous))
        ):
            own.append(word)
            has_study = True
        else:
            further.append(word)
    return own, further
