"""A study's plan is saved, as checking the study takes longer than the rest of an idle build."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from sideward.pipeline import paths
from sideward.pipeline.files import checksum, read_saved, write
from sideward.pipeline.plan import Plan
from sideward.pipeline.store import Job
from sideward.pipeline.versions import code_version, is_current


@dataclass(frozen=True)
class Planner:
    """Plans one study in one folder."""

    study: Path
    folder: Path
    simulation_jobs: int | None = None

    def plan(self, shown_as: str | None = None) -> Plan:
        """The saved plan if nothing that it rests on has changed, or else a new one."""
        basis = self._basis()
        saved = read_saved(self._path)
        if saved.get("basis") == basis and _is_unchanged(saved):
            return self._from_saved(saved)

        from sideward.study.file import load_study

        study = load_study(self.study, shown_as=shown_as or self.study.name)
        plan = Plan(self.folder, study.formats, self.simulation_jobs)
        plan.data[str(self.study.absolute())] = basis["study"]
        plan.add_study(study)
        # The study may have been edited while it was read.
        if self._basis() == basis:
            _save(plan, basis, self._path)
        return plan

    def last_plan(self) -> Plan:
        """The saved plan, for a job that starts when its study may have been edited since."""
        saved = read_saved(self._path)
        return self._from_saved(saved) if saved else self.plan()

    def save_extended(self, plan: Plan) -> None:
        """Save a plan that has grown beyond the study, so that `planned_tables` has its tables."""
        _save(plan, self._basis(), self._path.with_suffix(".extended.json"))

    @property
    def _path(self) -> Path:
        name = hashlib.sha256(bytes(self.study.resolve())).hexdigest()[:16]
        return self.folder / paths.PLANS / f"{name}.json"

    def _basis(self) -> dict[str, Any]:
        try:
            study = checksum(self.study)
        except OSError:
            study = None  # Loading it will give the reason.
        return {
            "study": study,
            # Data files are found from the folder of a link to the study, not of its target.
            "folders": [str(self.study.parent.resolve()), str(self.folder.resolve())],
            "name": self.study.name,
            "simulation_jobs": self.simulation_jobs,
            "source": code_version([], []),
        }

    def _from_saved(self, saved: dict[str, Any]) -> Plan:
        plan = Plan(self.folder, saved["formats"], self.simulation_jobs, data=saved["data"])
        for fields in saved["jobs"]:
            plan.add(Job(**fields))
        return plan


def planned_tables(folder: Path) -> set[str]:
    """The names of the tables of each study that has been built in a folder, and still exists."""
    names = set()
    for path in (folder / paths.PLANS).glob("*.json"):
        with suppress(OSError, KeyError):
            saved = read_saved(path)
            home, built = map(Path, saved["basis"]["folders"])
            if built == folder.resolve() and (home / saved["basis"]["name"]).exists():
                names |= {job["name"] for job in saved["jobs"] if job["kind"] == "table"}
    return names


def _save(plan: Plan, basis: dict[str, Any], path: Path) -> None:
    jobs = [asdict(job) for job in plan.jobs.values()]
    saved = {"basis": basis, "formats": plan.formats, "data": plan.data, "jobs": jobs}
    # It only saves time. A build that needs to write here will say why it cannot.
    with suppress(OSError):
        write(path, json.dumps(saved))


def _is_unchanged(saved: dict[str, Any]) -> bool:
    """Whether a saved plan's data files and libraries are as they were."""
    if not all(is_current(job["code"]) for job in saved["jobs"]):
        return False
    try:
        return all(checksum(Path(file)) == known for file, known in saved["data"].items())
    except OSError:
        return False
