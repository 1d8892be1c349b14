"""How a figure is described, in a study file and to `plot`."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from sideward import limits
from sideward.errors import InputError, quoted
from sideward.schema.validation import Strict
from sideward.schema.values import as_number


def _as_list(given: object) -> object:
    if given is None:
        return []
    return [given] if isinstance(given, str) else given


def _two_numbers(given: object) -> tuple[float, float] | None:
    if not isinstance(given, list | tuple) or len(given) != 2:
        return None
    first, second = map(as_number, given)
    if first is None or second is None:
        return None
    return first, second


def _as_ends(given: object) -> object:
    ends = _two_numbers(given)
    if ends is None or not -math.inf < ends[0] < ends[1] < math.inf:
        raise InputError("must be two numbers, the lower first, as in [0, 3].")
    return ends


def _as_size(given: object) -> object:
    size, most = _two_numbers(given), limits.FIGURE_INCHES
    if size is None or not all(1 <= side <= most for side in size):
        raise InputError(
            f"must be a width and a height in inches, from 1 to {most}, as in [6.5, 4]."
        )
    return size


def _as_texts(given: object) -> object:
    if not isinstance(given, Mapping) or not all(isinstance(t, str) for t in given.values()):
        raise InputError("must map names or values to text, as in {p: Share traced}.")
    if any(len(text) > 100 for text in given.values()):
        raise InputError("must have at most 100 characters each.")
    return {"none" if key is None else str(key): text for key, text in given.items()}


Names = Annotated[list[str], BeforeValidator(_as_list, json_schema_input_type=str | list[str])]
Ends = Annotated[tuple[float, float], BeforeValidator(_as_ends)] | None
Size = Annotated[tuple[float, float], BeforeValidator(_as_size)] | None
Spacing = Literal["linear", "log"]
_SCALE = (
    "The scale of that axis, linear or log; by default log if the values are spread over decades. "
    "By default a heatmap spaces up to ten values evenly."
)
_SIZE = "Width and height in inches, as in [6.5, 4]. By default the figure grows to fit."
_OUTPUT = Field(description="The output, or the input that was solved for, on the vertical axis.")
_COLOR: Any = Field([], description="The parameter, or list of them, that sets the colour.")
_SHARE_Y = Field(True, description="Whether all panels have the same vertical scale.")


class Chart(Strict):
    """What all kinds of plot have in common."""

    x: str = Field(description="The parameter on the horizontal axis.")
    rows: Names = Field([], description="The parameter, or list of them, that differs by row.")
    columns: Names = Field([], description="The same for columns of panels.")
    where: dict[str, Any] = Field(
        {}, description="Keeps only these values of swept parameters, as in {mean_size: [5, 20]}."
    )
    title: str | None = Field(None, max_length=200, description="Plain text above the figure.")
    x_label: str | None = Field(None, max_length=60, description="Plain text for the x axis.")
    y_label: str | None = Field(None, max_length=60, description="The same for the y axis.")
    labels: Annotated[dict[str, str], BeforeValidator(_as_texts)] = Field(
        {},
        description="Plain text in place of names or values, as in {p: Share traced, matched: "
        "Constant risk}. A key such as p=0 is for one parameter's value alone.",
    )
    y_range: Ends = Field(None, description="The ends of the vertical axis, as in [0, 3].")
    size: Size = Field(None, description=_SIZE)

    @property
    def axes(self) -> list[str]:
        """The parameters that vary within one curve, one set of bars or one heatmap."""
        return [self.x]

    @property
    def series(self) -> list[str]:
        """The parameters that tell apart the curves or bars of one panel."""
        return []

    @property
    def placed(self) -> list[str]:
        """The parameters that have an axis, a colour, a line style or a panel."""
        return list(dict.fromkeys([*self.axes, *self.series, *self.rows, *self.columns]))

    @property
    def shown(self) -> list[str]:
        """The results that are drawn: outputs, or inputs that were solved for."""
        raise NotImplementedError

    @property
    def log_axes(self) -> list[str]:
        """What is asked to lie on a log scale."""
        return [getattr(self, axis) for axis in "xy" if self._is_log(axis)]

    def _is_log(self, axis: str) -> bool:
        return getattr(self, f"{axis}_scale", None) == "log"

    @model_validator(mode="after")
    def _ranges_suit_their_scales(self) -> Self:
        for axis in ("y", "value"):
            ends = getattr(self, f"{axis}_range", None)
            if ends and ends[0] <= 0 and self._is_log(axis):
                raise InputError(f'"{axis}_range" needs ends above 0 for a log scale.')
        return self

    @model_validator(mode="after")
    def _each_name_has_one_place(self) -> Self:
        # Colour and line style may repeat each other or a panel. An axis cannot, except that
        # named alternatives may each have a colour.
        series = [name for name in self.series if name != "variant" or name not in self.axes]
        names = [*self.axes, *self.shown, *series, *self.rows, *self.columns]
        for name in (*self.axes, *self.shown):
            if names.count(name) > 1:
                raise InputError(f"{quoted(name)} is placed twice. Give it one place.")
        for name in self.rows:
            if name in self.columns:
                raise InputError(f'{quoted(name)} is in both "rows" and "columns".')
        return self


class Curves(Chart):
    """An output against one parameter, or against another output."""

    x: str = Field(description="The parameter on the horizontal axis, or an output with along.")
    y: str = _OUTPUT
    along: str | None = Field(
        None, description="The parameter that traces out each curve, when x is an output."
    )
    color: Names = _COLOR
    style: Names = Field([], description="The same for the line style.")
    x_scale: Spacing | None = Field(None, description=_SCALE)
    y_scale: Spacing = Field("linear", description="The scale of the y axis, linear or log.")
    share_y: bool = _SHARE_Y

    @property
    def axes(self) -> list[str]:
        return [self.along or self.x]

    @property
    def series(self) -> list[str]:
        return [*self.color, *self.style]

    @property
    def shown(self) -> list[str]:
        return [self.y, self.x] if self.along else [self.y]


class Bars(Chart):
    """An output for each of some alternatives, such as variants."""

    y: str = _OUTPUT
    color: Names = _COLOR
    share_y: bool = _SHARE_Y

    @property
    def series(self) -> list[str]:
        return self.color

    @property
    def shown(self) -> list[str]:
        return [self.y]


class Heatmap(Chart):
    """An output over two parameters, with one colour scale for all panels."""

    y: str = Field(description="The parameter on the vertical axis.")
    value: str = Field(description="The output, or the solved input, shown by colour.")
    x_scale: Spacing | None = Field(None, description=_SCALE)
    y_scale: Spacing | None = Field(None, description=_SCALE)
    value_range: Ends = Field(None, description="The ends of the colour scale, as in [0, 3].")
    value_scale: Spacing = Field("linear", description="The colour scale, linear or log.")

    @property
    def axes(self) -> list[str]:
        return [self.x, self.y]

    @property
    def shown(self) -> list[str]:
        return [self.value]


AnyChart = Curves | Bars | Heatmap
CHARTS: dict[str, type[AnyChart]] = {"curves": Curves, "heatmap": Heatmap, "bars": Bars}


class Captioned(Strict):
    caption: str | None = Field(None, description="Plain text for the HTML report.")


_SCENARIO = Field(description="The scenario whose table is drawn.")


class CurvesFigure(Captioned, Curves):
    kind: Literal["curves"]
    scenario: str = _SCENARIO
    points: str | None = Field(
        None, description="A simulated scenario to lay over the curves, with error bars."
    )


class BarsFigure(Captioned, Bars):
    kind: Literal["bars"]
    scenario: str = _SCENARIO


class HeatmapFigure(Captioned, Heatmap):
    kind: Literal["heatmap"]
    scenario: str = _SCENARIO


class Group(Strict):
    """Those infected at one gathering."""

    members: list[str] = Field(min_length=1, max_length=12, description="A name for each.")
    infector: str | None = Field(None, description="A member of an earlier group.")


class TreeFigure(Captioned):
    """A transmission tree beside its macro process."""

    kind: Literal["tree"]
    groups: list[Group] = Field(
        min_length=1, max_length=30, description="The sibling groups, each after its infector's."
    )
    size: Size = Field(None, description=_SIZE)

    @model_validator(mode="after")
    def _is_a_tree(self) -> Self:
        seen: list[str] = []
        for group in self.groups:
            if group.infector is not None and group.infector not in seen:
                raise InputError(f"the infector {quoted(group.infector)} is in no earlier group.")
            for member in group.members:
                if member in seen:
                    raise InputError(f"{quoted(member)} is infected twice.")
                seen.append(member)
        return self
