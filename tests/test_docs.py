"""The docs and the project's metadata agree with the product."""

import doctest
import re
import shlex
import tomllib
from importlib.resources import files

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement
from support import PAIRS, ROOT, at

import sideward
from sideward.cli import main
from sideward.cli.reference import PAGES
from sideward.exact import formulas
from sideward.schema import outputs
from sideward.schema.methods import EXACT, GIVEN_BY
from sideward.study.file import load_study
from sideward.study.grid import load_grid

DOCS = ["README.md", *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))]
# An example that a reader copies should not greet them with a warning.
pytestmark = pytest.mark.filterwarnings("error::sideward.SidewardWarning")


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def prose(page):
    return " ".join(text_of(page).split())


def examples(page, language):
    """Each block of code in a language, with the block of output that follows it, or ""."""
    block = r"(?:(?!```).)*"
    pattern = rf"```{language}\n({block})```(?:\s*```text\n({block})```)?"
    return re.findall(pattern, text_of(page), re.DOTALL)


def anchors(page):
    """The names that GitHub gives a page's headings."""
    without_code = re.sub(r"```.*?```", "", text_of(page), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", without_code, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_generated_pages_are_current(page):
    assert text_of(page) == PAGES[page](), "run make reference"


@pytest.mark.parametrize("page", DOCS)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r'(?:\]\(|src=")(?!https:)([^)"\s]+)', text_of(page)):
        file, _, anchor = link.partition("#")
        target = (ROOT / page).parent / file if file else ROOT / page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_code_names_only_pages_that_exist():
    named = set()
    for pattern in ("*.yaml", "examples/*.yaml", "src/**/*.py", "src/**/*.yaml", "workflow/**/*.*"):
        for path in ROOT.glob(pattern):
            if path.suffix != ".pyc":
                named.update(re.findall(r"docs/[\w-]+\.md", text_of(path)))
    assert named and named <= set(DOCS)


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\((docs/.*?)\)", text_of("README.md"), re.MULTILINE)
    assert sorted(listed) == DOCS[1:]


def test_the_gallery_shows_every_example():
    shown = re.findall(r"<img .*\n\nFrom \[(\S+)\]", (ROOT / "docs/gallery.md").read_text())
    assert sorted(shown) == sorted(path.name for path in ROOT.glob("examples/*.yaml"))


@pytest.mark.parametrize("page", [page for page in DOCS if examples(page, "python")])
def test_python_examples_run(page, tmp_path, monkeypatch, blank_plotly):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code, _ in examples(page, "python"):
        exec(code, names)
    plt.close("all")
    tables = [value for value in names.values() if isinstance(value, pd.DataFrame)]
    assert tables and all(table.notna().all(axis=None) for table in tables)


@pytest.mark.parametrize(
    "name", [name for name in sideward.__all__ if name.islower() and name != "__version__"]
)
def test_each_public_function_has_an_example_that_holds(name, blank_plotly):
    (example,) = doctest.DocTestFinder().find(getattr(sideward, name), globs={})
    failed, attempted = doctest.DocTestRunner().run(example)
    plt.close("all")
    assert attempted and not failed


@pytest.mark.parametrize("page", ["docs/tutorial.md", "docs/scenarios.md"])
def test_eval_prints_what_is_shown(page, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    ((command, shown),) = [one for one in examples(page, "sh") if "sideward eval" in one[0]]
    arguments = shlex.split(command.replace("\\\n", ""))[1:]
    assert main([*arguments, "--format", "table"]) == 0
    out, err = capsys.readouterr()
    assert "Warning" not in err
    if shown:
        assert err + out == shown


FIRST_SCENARIO, *CHANGES = examples("docs/scenarios.md", "yaml")
QUESTIONS = re.findall(r"\? \| `(.*)` \|", text_of("docs/scenarios.md"))


@pytest.mark.parametrize(
    ("keys", "shown"),
    CHANGES + [(keys, "") for keys in QUESTIONS],
    ids=lambda text: text.partition(":")[0].strip(" {")[:12],
)
def test_each_scenario_gives_an_answer(keys, shown):
    table = sideward.evaluate(**yaml.safe_load(FIRST_SCENARIO[0]) | yaml.safe_load(keys), cores=1)
    results = [name for name in table if name in ("R_e", "averted", *table.attrs["solved"])]
    assert results and table[results].notna().all(axis=None)
    if shown:
        header, *rows = (re.split(r"  +", line.strip()) for line in shown.splitlines())
        assert header == list(table)
        assert [row[0] for row in rows] == table["variant"].tolist()
        numbers = np.array([row[1:] for row in rows], float)
        np.testing.assert_allclose(table.drop(columns="variant"), numbers, rtol=1e-5)


def test_the_recipes_on_draws_give_what_is_quoted():
    names = {}
    exec(examples("docs/scenarios.md", "python")[0][0], names)
    strongest = names["influence"].abs().idxmax()
    quotes = [f"The chance is {names['chance']:.0%}.", f"the {strongest.replace('_', ' ')} matters"]
    quotes.append(f"correlation of −{-names['influence'][strongest]:.2f}.")
    assert [quote for quote in quotes if quote not in prose("docs/scenarios.md")] == []


def test_the_study_of_a_fit_is_valid(tmp_path):
    ((study, _),) = examples("docs/scenarios.md", "yml")
    (tmp_path / "study.yaml").write_text(study)
    loaded = load_study(tmp_path / "study.yaml")
    assert loaded.fits and loaded.scenarios["tracing"].grid.warnings == []


def test_the_study_of_figures_is_valid(tmp_path):
    ((study, _),) = examples("docs/figures-and-builds.md", "yaml")
    (tmp_path / "study.yaml").write_text(study)
    loaded = load_study(tmp_path / "study.yaml")
    assert loaded.figures and loaded.tables
    assert loaded.scenarios["policies"].grid.warnings == []


def tutorial_tables():
    """The starter study's table at each `p` of 0 and 1, and again after each edit."""
    ((study, _),) = examples("docs/tutorial.md", "yaml")
    studies = [study]
    for edit, _ in examples("docs/tutorial.md", "diff"):
        lines = edit.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] == sign) for sign in "-+")
        assert old in studies[-1]
        studies.append(studies[-1].replace(old, new))
    for study in studies:
        scenario = yaml.safe_load(study)["scenarios"]["tracing"] | {"p": [0, 1]}
        yield load_grid(scenario, ROOT).table().set_index(["variant", "p"])


def test_the_tutorial_follows_the_starter_study():
    ((study, _),) = examples("docs/tutorial.md", "yaml")
    starter = files("sideward.cli").joinpath("starter.yaml").read_text(encoding="utf-8")
    assert yaml.safe_load(study) == yaml.safe_load(starter)

    first, _, critical, drawn = tutorial_tables()
    controlled = first["R_e"].xs(1, level="p") < 1
    assert list(controlled.index[controlled]) == ["with more testing", "with a limit of 50"]
    needed, masks = critical["critical_p"].xs(0, level="p"), drawn.loc["with masks", 0]
    assert needed["with a limit of 50"] == 0 and np.isnan(needed["tracing alone"])
    assert np.isnan(masks["critical_p_high"])
    quotes = [
        "from {:.3g} to {:.3g},".format(*first["R_e"]["tracing alone"]),
        f"With masks, {needed['with masks']:.0%} of",
        f"with more testing {needed['with more testing']:.0%}.",
        f"as low as {masks['critical_p_low']:.0%},",
    ]
    assert [quote for quote in quotes if quote not in prose("docs/tutorial.md")] == []


def test_the_developers_page_names_things_where_they_are():
    pattern = r"`(\w+)` in \[\S+\]\(\.\./(\S+?)\)"
    places = re.findall(pattern, prose("docs/developing.md"))
    assert len(places) > 5
    for name, file in places:
        assert re.search(rf"^(def |class )?{name}\b", text_of(file), re.MULTILINE), (name, file)


def test_an_output_can_be_added_as_described(monkeypatch):
    ((code, _),) = examples("docs/developing.md", "py")
    declaration, function = code.split("\n\n")
    ((name, output),) = eval(f"{{{declaration}}}", vars(outputs).copy()).items()
    names = vars(formulas).copy()
    exec(function, names)
    monkeypatch.setitem(outputs.OUTPUTS, name, output)
    monkeypatch.setitem(EXACT.gives, name, ())
    monkeypatch.setitem(GIVEN_BY, name, (EXACT,))
    monkeypatch.setattr(formulas, name, names[name], raising=False)
    assert at(**PAIRS, R0=4, outputs=name)[name] == pytest.approx(0.75)


def test_environment_lock_and_citation_agree_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    in_conda = {
        "matplotlib": "matplotlib-base",
        "typst": "typst-py",
    }
    wanted = [f"python{project['requires-python']}", "pip", *project["dependencies"]]
    wanted = map(Requirement, [*wanted, *extras["slurm"], *extras["supplement"]])
    *listed, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed += from_pip["pip"]
    assert {one.name: one.specifier for one in map(Requirement, listed)} == {
        in_conda.get(one.name, one.name): one.specifier for one in wanted
    }
    pins = map(Requirement, (ROOT / "requirements.lock").read_text().splitlines())
    locked = {
        pin.name: str(pin.specifier)[2:] for pin in pins if not pin.marker or pin.marker.evaluate()
    }
    for group in [project["dependencies"], *project["optional-dependencies"].values()]:
        for needed in map(Requirement, group):
            assert locked[needed.name.lower()] in needed.specifier
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == sideward.__version__
