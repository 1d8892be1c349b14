"""One evaluation, from top to bottom."""

from functools import partial
from typing import TYPE_CHECKING

from sideward.engine import critical
from sideward.engine.baseline import compare, with_default_baselines
from sideward.engine.calibrate import calibrate
from sideward.engine.methods import Calculation
from sideward.engine.question import Ask, Question
from sideward.engine.resolve import resolve
from sideward.engine.results import Results, each
from sideward.engine.solve import solve
from sideward.engine.summarise import summarise
from sideward.exact.method import exact_outputs
from sideward.points import Points, models_of
from sideward.schema.methods import EXACT
from sideward.schema.outputs import OUTPUTS

if TYPE_CHECKING:
    from sideward.engine.simulate import Runner


def run(question: Question, runner: "Runner | None") -> Results:
    """Answer a question that has passed `checks.check`. The `runner` makes any simulations."""
    # An input that is given by a target is found by asking this very function about trial values.
    ask = partial(run, runner=runner)
    solved, solutions = solve(question, ask) if question.unknowns else (question, None)

    # Formulas and distributions become numbers.
    values = resolve(solved.inputs)

    # R0 settles β, and the diagnosis fraction settles δ.
    points = calibrate(values)
    points = with_default_baselines(points, question.outputs)

    # Each output comes from the first method that takes all of the row's parameters.
    results = _compute(points, solved.calculations, runner, ask)

    # Rows are compared with their baselines.
    compare(points, results, question.outputs, solved.rows)

    # The draws of each point become a median and an interval.
    return results if question.is_trial else summarise(question, solved, solutions, results)


def _compute(
    points: Points, calculations: list[Calculation], runner: "Runner | None", ask: Ask
) -> Results:
    """A column for each output, and one for its error if it is simulated anywhere."""
    results = Results(points)
    for calculation in calculations:
        if calculation.method is EXACT:
            _fill_exact(results, calculation)
            continue
        assert runner
        if calculation.direct:
            runner.fill(results, calculation)
        for output in calculation.searched:
            critical.fill(results, calculation.rows, output, ask)
    return results


def _fill_exact(results: Results, calculation: Calculation) -> None:
    points = results.points
    if len(calculation.rows) < len(points):
        points = points.take(calculation.rows)
    defined = [name for name in calculation.outputs if OUTPUTS[name].defined]
    derived = [name for name in calculation.outputs if name not in defined]
    for within, model in models_of(points):
        rows = calculation.rows[within]
        for name in defined:
            results.fill(name, rows, getattr(model, name))
        if derived:
            columns, notes = exact_outputs(model, derived)
            for name, values in columns.items():
                results.fill(name, rows, values)
            for text, positions in notes.items():
                results.notes[text] += each(rows[positions])
