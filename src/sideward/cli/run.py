"""`sideward run`: the Snakemake rules, applied to one study in one folder."""

import argparse
import getpass
import importlib.util
import json
import os
import re
import sys
from itertools import pairwise
from pathlib import Path
from typing import NoReturn

import platformdirs

from sideward.errors import InputError
from sideward.pipeline.files import check_writable, why_unwritable
from sideward.pipeline.paths import WORK, workflow_root
from sideward.pipeline.saved_plans import Planner

# Until the Snakefile takes it over, Ctrl-C ends the process with no traceback.
_SNAKEMAKE = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_DFL); "
    "import snakemake.cli; snakemake.cli.main()"
)
_OWN_FLAGS = ("--out", "--snakemake-output", "-h", "--help")
_STUDY_SUFFIXES = (".yaml", ".yml")
# Slips, and Snakemake's options that this command sets itself, with their abbreviations.
_REFUSED = {
    r"-o|--output|--outdir|--output-dir": 'Did you mean "--out"?',
    r"--configf\w*": "Name the study itself: sideward run STUDY",
    r"-d|--dir\w*": "Name the folder with --out.",
    r"-s|--sn\w*": "For rules of your own, load ours as a Snakemake module.",
}


def main(arguments: list[str]) -> NoReturn:
    """Check the study, then hand the process over to Snakemake."""
    own, further = _separate(arguments)
    options = _parser().parse_args(own)
    _refuse_slips(further)
    settings, further = _take_settings(further)

    root = workflow_root()
    study = _expanded(options.study or root / "config.yaml")
    out = _expanded(options.out)
    further = _with_profile(further, root / "workflow/profiles")
    # The Snakefile would check the study too, but only when the output folder has been made.
    Planner(study, out).plan(shown_as=options.study)
    for folder in (out, out / WORK, out / ".snakemake"):
        check_writable(folder)
    _stand_in_for_the_user(out)
    # No Python that is started from here on imports the user's scripts in place of a library.
    os.environ["PYTHONSAFEPATH"] = "1"

    settings.append(f"study={json.dumps(str(study.absolute()), ensure_ascii=False)}")
    command = [sys.executable, "-c", _SNAKEMAKE, "--config", *settings]
    if not options.snakemake_output:
        command += ["--logger", "sideward"]
    command += ["--snakefile", str(root / "Snakefile"), f"--directory={out}"]
    os.execv(sys.executable, [*command, *further])


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sideward run",
        usage="%(prog)s [STUDY] [--out DIR] [Snakemake options]",
        description="Build a study's tables in DIR/results and its figures in DIR/figures. "
        "Only what is out of date is built.",
        epilog="Any further option goes to Snakemake, such as --cores 4, --dry-run or --forceall. "
        "After a build, --report report.html packs the results into DIR/report.html.",
        allow_abbrev=False,
    )
    parser.add_argument("study", nargs="?", metavar="STUDY", help="a YAML file; default the paper")
    parser.add_argument("--out", default=".", metavar="DIR", help="default the current folder")
    parser.add_argument(
        "--snakemake-output",
        action="store_true",
        help="show Snakemake's own account of each job, in place of a few lines of progress",
    )
    return parser


def _separate(arguments: list[str]) -> tuple[list[str], list[str]]:
    """Our arguments and Snakemake's. argparse would take the 4 of `--cores 4` for the study."""
    own: list[str] = []
    further: list[str] = []
    has_study = False
    previous = ""
    for word in arguments:
        # Among Snakemake's arguments, only its suffix tells the study from an option's value.
        is_named_as_study = word.endswith(_STUDY_SUFFIXES) and "profile" not in previous
        could_be_study = not word.startswith("-") and (is_named_as_study or not further)
        if previous == "--out" or word in _OWN_FLAGS or word.startswith("--out="):
            own.append(word)
        elif could_be_study and not has_study:
            own.append(word)
            has_study = True
        else:
            further.append(word)
        previous = word
    return own, further


def _refuse_slips(further: list[str]) -> None:
    """Snakemake would take these for its own options or targets, and answer in its own terms."""
    for word in further:
        option = word.partition("=")[0]
        for pattern, remedy in _REFUSED.items():
            if re.fullmatch(pattern, option):
                raise InputError(f'"{option}" is not for this command. {remedy}')
    if not further or further[0].startswith("-") or further[0] in ("all", "explore"):
        return
    target = further[0]
    if target.endswith(_STUDY_SUFFIXES):
        raise InputError(f'"{target}" is a second study. Run one at a time.')
    if not Path(target).suffix:
        raise InputError(f'"{target}" is not a file to build. For a folder, write --out {target}')


def _take_settings(further: list[str]) -> tuple[list[str], list[str]]:
    """What follows each --config, and the rest. Snakemake would heed only the last --config."""
    parser = argparse.ArgumentParser(prog="sideward run", add_help=False, allow_abbrev=False)
    parser.add_argument("--config", "-C", nargs="*", action="extend", default=[])
    end = further.index("--") if "--" in further else len(further)
    taken, rest = parser.parse_known_args(further[:end])
    if any(setting.partition("=")[0] == "study" for setting in taken.config):
        raise InputError('"--config study=" is not for this command. Write: sideward run STUDY')
    return taken.config, rest + further[end:]


def _expanded(path: str | Path) -> Path:
    """A shell leaves the ~ of `--out=~/x` alone."""
    try:
        return Path(path).expanduser()
    except RuntimeError:
        raise InputError(f'"{path}" starts with a home folder that is not known.') from None


def _stand_in_for_the_user(out: Path) -> None:
    """In a container the user may have no name, and no home or one with no room for caches."""
    try:
        getpass.getuser()
    except (KeyError, OSError):
        os.environ["USER"] = str(os.getuid())
    try:
        Path.home()
    except RuntimeError:
        os.environ["HOME"] = str(out.absolute() / WORK)
    if why_unwritable(platformdirs.user_cache_path("snakemake")):
        # Snakemake cannot start without a cache, and matplotlib and numba are slow without one.
        cache = out.absolute() / WORK / "cache"
        os.environ["XDG_CACHE_HOME"] = str(cache)
        os.environ.setdefault("MPLCONFIGDIR", str(cache / "matplotlib"))


def _with_profile(further: list[str], profiles: Path) -> list[str]:
    """Name our profiles by their paths. Snakemake finds them only through a symbolic link."""
    words = ["--workflow-profile", "default"]  # Snakemake heeds the last that is named.
    for word in further:
        words += word.split("=", 1) if word.startswith("--workflow-profile=") else [word]
    return [
        _profile(word, profiles) if previous == "--workflow-profile" else word
        for previous, word in pairwise(["", *words])
    ]


def _profile(name: str, profiles: Path) -> str:
    is_ours = name in [profile.name for profile in profiles.iterdir()]
    # As in Snakemake, a profile of that name in the current folder comes first.
    if not is_ours or Path("profiles", name).exists() or any(Path(name).glob("*.yaml")):
        return name
    if name == "slurm" and not importlib.util.find_spec("snakemake_executor_plugin_slurm"):
        raise InputError(
            'this profile needs sideward\'s extra "slurm". '
            "Run: pip install snakemake-executor-plugin-slurm"
        )
    return str(profiles / name)
