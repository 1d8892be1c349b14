"""A checked scenario, and all that can be asked of it. Jobs, Python and flags all come here."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sideward.engine.checks import check
from sideward.engine.problems import followers, simulated_unknowns
from sideward.engine.question import Question
from sideward.engine.run import run
from sideward.engine.unreached import rows_missed
from sideward.points import Points
from sideward.points.table import user_name
from sideward.schema.keys import ENDINGS
from sideward.schema.targets import SuchThat
from sideward.schema.values import number_text
from sideward.study import carried, unused_inputs
from sideward.study.cancelled_measures import along_which_beta_changes
from sideward.study.columns import InputColumns, uses_simulation
from sideward.study.data import UserData
from sideward.study.given import holds
from sideward.study.inputs import rows_of_variants, table_of_inputs
from sideward.study.record import record_of
from sideward.study.scenario import Scenario, read_scenario
from sideward.tables.unsolved import missed_rows

if TYPE_CHECKING:
    from sideward.engine.simulate import Runner
    from sideward.simulation.store import Store


@dataclass(frozen=True, eq=False)
class Grid:
    """A scenario's table of inputs, checked and ready to compute."""

    scenario: Scenario
    question: Question
    simulated_outputs: list[str]
    """The outputs and solved inputs that are simulated in any row."""
    input_columns: InputColumns
    constants: dict[str, Any]
    """The parameters that the result table has no column for."""
    notes: list[str]
    warnings: list[str]
    checksums: dict[str, str]
    """Of each file of sizes or samples, by its path from the study's folder."""

    @cached_property
    def labels(self) -> pd.DataFrame:
        """The columns of the result table that are known before any work."""
        length = int(self.question.wanted.sum()) // max(self.summarised_draws, 1)
        return pd.DataFrame(self.input_columns.labels(), index=pd.RangeIndex(length), copy=False)

    @property
    def outputs(self) -> list[str]:
        return self.scenario.outputs

    @property
    def solved(self) -> list[str]:
        """The inputs that are solved for. Their columns stand between labels and outputs."""
        return [user_name(column) for column in self.question.unknowns]

    @property
    def targets(self) -> dict[str, list[list[str]]]:
        """For each solved input, the output and its target. Variants may have one each."""
        targets = {}
        for column in self.question.unknowns:
            unknowns = [unknown for unknown, _ in self.question.inputs.objects(column, SuchThat)]
            pairs = dict.fromkeys((one.output, number_text(one.target)) for one in unknowns)
            targets[user_name(column)] = [list(pair) for pair in pairs]
        return targets

    @property
    def simulated(self) -> bool:
        return bool(self.simulated_outputs or self.question.simulations)

    @property
    def summarised_draws(self) -> int:
        """How many points make one row of the result table, or 0 if each has its own."""
        return self.question.draws

    @property
    def attrs(self) -> dict[str, Any]:
        """What a figure needs to know of the result table, besides its cells."""
        return {
            "parameters": self.constants,
            "solved": self.solved,
            "targets": self.targets,
            "solved_in_baseline": [
                user_name(column)
                for column in self.question.unknowns
                if len(followers(self.question.inputs, column))
            ],
            "given_in": {
                user_name(column): self._given_in(column) for column in self.question.unknowns
            },
            "simulated": self.simulated_outputs,
        }

    def _given_in(self, column: str) -> list[str]:
        """The variants that have a value in a column in which others solve for one."""
        names = []
        for variant in self.scenario.variants:
            values = variant.values_in(column)
            if values is None or not holds(values, SuchThat):
                names.append(variant.name)
        return names

    def points(self) -> Points:
        """The complete and calibrated table, with any unknown at a trial value."""
        return self.question.points

    def table(self, cores: int | None = 1, store: "Store | None" = None) -> pd.DataFrame:
        """The result table. Runs that are in `store` are not simulated again.

        Its `attrs` are this grid's, with "warnings", "notes", and the targets that were "missed".
        The notes include the warnings.
        """
        results = run(self.question, self.runner(cores, store))
        notes, warnings = along_which_beta_changes(self.scenario, self.question, results.points)
        notes, warnings = [*notes, *results.notes], [*warnings, *results.warnings]
        table = self._joined(results.columns)
        missed = rows_missed(results.unreached, self.question) if results.unreached else {}
        inputs = table[list(self.labels)] if missed else table
        table.attrs = self.attrs | {
            "missed": {name: sorted(sides) for name, sides in missed.items()},
            "missed_rows": {name: missed_rows(inputs, sides) for name, sides in missed.items()},
            "notes": self.notes + self.warnings + notes + warnings,
            "warnings": self.warnings + warnings,
        }
        return table

    def runner(self, cores: int | None, store: "Store | None" = None) -> "Runner | None":
        """What runs the simulations, if there are any."""
        if not self.simulated:
            return None
        from sideward.engine.simulate import Runner

        return Runner(cores) if store is None else Runner(cores, store)

    def _joined(self, results: dict[str, Any]) -> pd.DataFrame:
        columns, results = self.input_columns.labels(), dict(results)
        # R0, beta and delta can be given too, and then only their gaps need filling.
        for name in columns.keys() & results.keys():
            given = np.asarray(columns[name], float)
            if np.isnan(given).any():
                results[name] = np.where(np.isnan(given), results[name], given)
            else:
                for ending in ENDINGS:
                    results.pop(name + ending, None)
        return pd.DataFrame(columns | results, copy=False)

    def record(self, table: pd.DataFrame) -> dict[str, Any]:
        """What is stored beside this grid's result table."""
        said = {name: table.attrs[name] for name in ("notes", "warnings")}
        return self.description() | said

    def description(self) -> dict[str, Any]:
        """The part of the record that is known before any work."""
        simulated = uses_simulation(self.scenario, self.simulated_outputs)
        exact = not simulated or self._is_exact_beside_simulation()
        return record_of(self.scenario, self.checksums, simulated=simulated, exact_by_default=exact)

    def _is_exact_beside_simulation(self) -> bool:
        """Whether some variants ask for simulation, and those that name no method are exact."""
        scenario, question = self.scenario, self.question
        if not unused_inputs.names_simulation(scenario.all_variants) or self.solved:
            return False
        unnamed = ~question.points.has("method")
        if any(unnamed[one.rows].any() for one in question.simulations):
            return False
        return not any(
            unused_inputs.beyond_exact(variant, beside_simulation=True, drawn=scenario.draws > 0)
            for variant in scenario.all_variants
            if "method" not in variant.parameters
        )


def load_grid(written: Any, folder: Path) -> Grid:
    """Read a scenario. Every `InputError` that its parameters can cause is raised here."""
    scenario = read_scenario(written, folder)
    data = UserData(scenario.items(), folder)
    inputs = table_of_inputs(scenario, data)
    shown = rows_of_variants(scenario)[scenario.variants[-1]].stop
    draws = 0 if scenario.keep_draws else scenario.draws
    question = Question(inputs, scenario.outputs, np.arange(len(inputs)) < shown, draws)
    its_notes, its_warnings = check(question)
    unused_inputs.check_largest(scenario.all_variants, data)
    outputs = [name for name in question.outputs if question.simulated_rows(name).any()]
    unknowns = simulated_unknowns(question) if question.unknowns else []
    simulated = list(dict.fromkeys(unknowns + outputs))
    if not simulated:
        unused_inputs.refuse_idle_runs(scenario.all_variants, drawn=scenario.draws > 0)

    notes, warnings, checksums = list(data.notes), list(data.warnings), dict(data.checksums)
    if scenario.samples:
        notes += scenario.samples.notes
        warnings += [*scenario.samples.warnings, *carried.warnings_about(scenario)]
        checksums |= scenario.samples.checksums
    notes += [*unused_inputs.notes_about(scenario.all_variants), *its_notes]
    warnings += dict.fromkeys(unused_inputs.warnings_about(scenario.base, scenario.all_variants))
    warnings += its_warnings
    columns = InputColumns(scenario, question, uses_simulation(scenario, simulated))
    return Grid(
        scenario, question, simulated, columns, columns.constants(), notes, warnings, checksums
    )
