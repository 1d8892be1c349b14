"""The figure of a fit shows the prior, however much the data have added to it."""

from support import ROOT

import sideward
from sideward.pipeline.files import read_json
from sideward.tables.csvfile import read_csv


def test_the_prior_is_clear_of_the_axis_beside_a_narrow_posterior():
    draws = read_csv(ROOT / "results/supplement/covid_india.csv")
    draws.attrs = read_json(ROOT / "results/supplement/covid_india.json")
    figure = sideward.plot_fit(draws)
    figure.draw_without_rendering()
    axes = figure.axes[-1]
    _, prior = axes.patches
    _, lowest = axes.transData.transform((0, prior.get_data().values.min()))
    assert lowest > axes.bbox.y0 + 3
