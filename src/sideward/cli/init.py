"""`sideward init`: a starter study."""

import argparse
import shlex
from importlib.resources import files
from pathlib import Path

from sideward.errors import InputError


def main(arguments: list[str]) -> int:
    """Write the starter study, but never over an existing file."""
    parser = argparse.ArgumentParser(
        prog="sideward init", description="Write a commented study that runs as it is."
    )
    parser.add_argument(
        "file", nargs="?", type=Path, default=Path("study.yaml"), help="default study.yaml"
    )
    path = parser.parse_args(arguments).file
    if path.is_dir():
        path /= "study.yaml"
    if path.exists():
        raise InputError(f'"{path}" exists already. Give another name: sideward init NAME.yaml')
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(files("sideward.cli").joinpath("starter.yaml").read_bytes())
    except OSError as error:
        raise InputError(f'cannot write "{path}" ({error.strerror}).') from None
    print(f"Wrote {path}. Build it with: sideward run {shlex.quote(str(path))} --out out")
    return 0
