"""What `make reference` writes from the declarations: the tables of the reference page, the JSON
Schema of a study file, and the keywords for editors."""

import json
import re
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel

from sideward import limits
from sideward.pipeline.paths import workflow_root
from sideward.plotting.charts import CHARTS
from sideward.schema.distributions import DISTRIBUTIONS
from sideward.schema.keys import SCENARIO_KEYS
from sideward.schema.keywords import explanation, grouped_keys
from sideward.schema.methods import GIVEN_BY
from sideward.schema.outputs import OUTPUTS
from sideward.schema.parameters import IN_SETTING, PARAMETERS
from sideward.schema.values import VARIABLE, Domain
from sideward.sizefile.options import SizeFile
from sideward.study.file import FIGURE_KINDS, StudyFile
from sideward.study.fit import FIT_KEYS, NOT_IN_A_FIT
from sideward.tables.csvfile import cell
from sideward.tables.declaration import TypesetTable

_REFERENCE = "docs/reference.md"
_GENERATED = re.compile(r"<!-- generated: (.+?) -->\n.*?<!-- end -->", re.DOTALL)


def schema() -> str:
    """The JSON Schema of a study file."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    study = StudyFile.model_json_schema()
    study["properties"]["scenarios"]["additionalProperties"] = _named("Scenario")
    study["properties"]["fits"]["additionalProperties"] = _named("Fit")
    study["$defs"] |= _scenario_schemas() | {"SizeFile": SizeFile.model_json_schema()}
    return json.dumps(dialect | study, indent=1, ensure_ascii=False) + "\n"


def _named(name: str) -> dict[str, str]:
    return {"$ref": f"#/$defs/{name}"}


def _closed(properties: dict[str, Any], *required: str) -> dict[str, Any]:
    shape = {"type": "object", "properties": properties, "additionalProperties": False}
    return shape | ({"required": list(required)} if required else {})


def _values_schema(domain: Domain) -> dict[str, Any]:
    """One value, a list or a range."""
    one, further = [domain.schema], []
    if domain.bounds:
        further.append(_named("Range"))
        if not domain.whole:
            one.append(_named("Distribution"))
            further.append(_named("SuchThat"))
    several = {"type": "array", "items": {"anyOf": one}, "minItems": 1}
    return {"anyOf": [*one, several, {"type": "null"}, *further]}


def _entries_schema(each: dict[str, Any]) -> dict[str, Any]:
    return {"additionalProperties": {"anyOf": [each, {"type": "null"}]}}


def _scenario_schemas() -> dict[str, Any]:
    parameters = {name: _named(name) for name in PARAMETERS if name != "frequency"}
    keys, of_a_fit = (
        {name: {"description": key.description, **key.schema} for name, key in declared.items()}
        for declared in (SCENARIO_KEYS, FIT_KEYS)
    )
    keys["settings"] |= _entries_schema(_closed({name: _named(name) for name in IN_SETTING}))
    keys["variables"] |= {"additionalProperties": _values_schema(VARIABLE)}
    # A variant may also name variables, so its keys are left open.
    keys["variants"] |= _entries_schema({"type": "object", "properties": parameters})
    of_settings = {"patternProperties": {rf"\.{name}$": _named(name) for name in IN_SETTING}}

    number = {"type": ["number", "string"]}
    span = {"from": number, "to": number, "steps": number, "scale": {"enum": ["linear", "log"]}}
    distributions = []
    for name, family in DISTRIBUTIONS.items():
        properties: dict[str, Any] = {"distribution": {"const": name}}
        properties |= dict.fromkeys(family.keys, number)
        distributions.append(_closed(properties, *properties))
        if family.from_interval:
            ends = {"type": "array", "items": number, "minItems": 2, "maxItems": 2}
            properties = {"distribution": {"const": name}, "interval": ends}
            distributions.append(_closed(properties, *properties))
    target = _closed(dict.fromkeys(OUTPUTS, number)) | {"minProperties": 1, "maxProperties": 1}
    shared = {name: one for name, one in (parameters | keys).items() if name not in NOT_IN_A_FIT}
    schemas = {
        "Scenario": _closed(parameters | keys) | of_settings,
        "Fit": _closed(of_a_fit | shared) | of_settings,
        "Range": _closed(span, "from", "to", "steps"),
        "Distribution": {"anyOf": distributions},
        "SuchThat": _closed({"such_that": target, "from": number, "to": number}, "such_that"),
    }
    for name, parameter in PARAMETERS.items():
        schemas[name] = {"description": parameter.description, **_values_schema(parameter.domain)}
    return schemas


def typed_keys() -> str:
    """A module that spells out a scenario's keywords, for editors that do not run the code."""
    lines = [
        '"""The keywords of a scenario, for editors. `make reference` writes this file."""',
        *("", "from typing import Any, TypedDict", "", ""),
        "class Keys(TypedDict, total=False):",
        *(f"    {name}: Any" for names in grouped_keys().values() for name in names),
    ]
    return "\n".join(lines) + "\n"


def reference() -> str:
    """The reference page. Its prose stays as it is, and its marked tables are written anew."""
    page = (workflow_root() / _REFERENCE).read_text(encoding="utf-8")
    tables = _reference_tables()
    if sorted(_GENERATED.findall(page)) != sorted(tables):
        raise ValueError(f"{_REFERENCE} must mark one place for each of {', '.join(tables)}.")

    def filled(place: re.Match[str]) -> str:
        return f"<!-- generated: {place[1]} -->\n\n{tables[place[1]]}\n<!-- end -->"

    return _GENERATED.sub(filled, page)


def _reference_tables() -> dict[str, str]:
    groups = []
    for heading, names in grouped_keys(without=()).items():
        rows = [[f"`{name}`", explanation(name)] for name in names]
        groups.append(f"### {heading}\n\n{_table(['Name', 'Meaning'], rows)}")
    of_a_fit = [[f"`{name}`", key.description] for name, key in FIT_KEYS.items()]
    outputs = [
        [f"`{name}`", output.description, ", ".join(one.name for one in GIVEN_BY[name]) or "any"]
        for name, output in OUTPUTS.items()
    ]
    stated = [[what, f"{most:,}"] for what, most in limits.STATED.items()]
    return {
        "scenario": "\n".join(groups),
        "outputs": _table(["Name", "Meaning", "Given by"], outputs),
        "fits": _table(["Key", "Meaning"], of_a_fit),
        "size files": _table(["Key", "Meaning"], _key_rows(SizeFile)),
        "typeset tables": _table(["Key", "Meaning"], _key_rows(TypesetTable)),
        "figures": _figure_keys(),
        "limits": _table(["What", "At most"], stated),
    }


def _key_rows(model: type[BaseModel]) -> list[list[str]]:
    rows = []
    for name, field in model.model_fields.items():
        meaning = str(field.description)
        if field.is_required():
            meaning += " Required."
        elif isinstance(field.default, str | int):
            meaning += f" Default: {cell(field.default)}."
        if name != "kind":
            rows.append([f"`{name}`", meaning])
    return rows


def _figure_keys() -> str:
    """One table for all kinds of chart, with the required keys first."""
    kinds_of_row: dict[tuple[str, ...], list[str]] = {}
    for kind in CHARTS:
        for row in _key_rows(FIGURE_KINDS[kind]):
            kinds_of_row.setdefault(tuple(row), []).append(kind)
    rows = []
    for (name, meaning), kinds in kinds_of_row.items():
        taken_by = "" if len(kinds) == len(CHARTS) else f" ({', '.join(kinds)})"
        rows.append([name + taken_by, meaning])
    rows.sort(key=lambda row: not row[1].endswith("Required."))
    return _table(["Key", "Meaning"], rows)


def _table(head: list[str], rows: Iterable[list[str]]) -> str:
    def line(cells: list[str]) -> str:
        escaped = (text.replace("|", r"\|").replace("*", r"\*") for text in cells)
        return f"| {' | '.join(escaped)} |\n"

    return "".join(map(line, [head, ["---"] * len(head), *rows]))


PAGES = {
    _REFERENCE: reference,
    "docs/study.schema.json": schema,
    "src/sideward/schema/typed_keys.py": typed_keys,
}

if __name__ == "__main__":
    for page, content in PAGES.items():
        (workflow_root() / page).write_text(content(), encoding="utf-8")
