"""A transmission tree beside its macro process, both derived from one list of sibling groups."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from sideward.plotting import style
from sideward.plotting.charts import Group

Point = tuple[float, float]

# Lengths are in units of the side of a square.
_RADIUS = 0.3
_HALF_BOX = 0.5
_GENERATION = 2.1
_MARGIN = 0.7
_TITLE_WIDTH = 4
_FILL = "#CFE5F3"


def macro_parents(groups: Sequence[Group]) -> list[int | None]:
    """The macro process: for each sibling group, the group that its infector belongs to."""
    home = {member: number for number, group in enumerate(groups) for member in group.members}
    return [None if group.infector is None else home[group.infector] for group in groups]


def draw_tree(groups: Sequence[Group], size: tuple[float, float] | None = None) -> Figure:
    """Individuals as circles in dashed boxes on the left; groups as squares on the right."""
    box_widths = [len(group.members) + 0.45 for group in groups]
    boxes = _centres(groups, box_widths)
    squares = _centres(groups, [1.4] * len(groups))
    right_edges = [x + len(group.members) / 2 for group, (x, _) in zip(groups, boxes, strict=True)]
    individual_width = max(right_edges) + 0.3
    macro_width = max(max(x for x, _ in squares) + _MARGIN, _TITLE_WIDTH)
    bottom = min(y for _, y in boxes) - _MARGIN

    if size is None:
        height = style.FULL_WIDTH * (_MARGIN - bottom) / (individual_width + macro_width)
        size = (style.FULL_WIDTH, min(height + 0.4, 9))
    figure = Figure(size, layout="constrained")
    individual, macro = figure.subplots(1, 2, width_ratios=[individual_width, macro_width])
    individual.set(xlim=(0, individual_width), title=r"Individual process $\mathcal{B}_{CT}$")
    macro.set(xlim=(0, macro_width), title=r"Macro process $\mathcal{M}$")
    for axes in (individual, macro):
        axes.set(ylim=(bottom, _MARGIN), aspect="equal")
        axes.set_axis_off()
    _draw_individuals(individual, groups, boxes)
    _draw_macro_process(macro, groups, squares)
    return figure


def _draw_macro_process(axes: Axes, groups: Sequence[Group], centres: Sequence[Point]) -> None:
    for group, (x, y), parent in zip(groups, centres, macro_parents(groups), strict=True):
        corner = (x - _HALF_BOX, y - _HALF_BOX)
        axes.add_patch(Rectangle(corner, 1, 1, facecolor=_FILL, edgecolor="black"))
        axes.text(x, y, str(len(group.members)), ha="center", va="center_baseline", fontsize=12)
        if parent is not None:
            parent_x, parent_y = centres[parent]
            _arrow(axes, (parent_x, parent_y - _HALF_BOX), (x, y + _HALF_BOX))


def _draw_individuals(axes: Axes, groups: Sequence[Group], centres: Sequence[Point]) -> None:
    below: dict[str, Point] = {}
    for group, (x, y) in zip(groups, centres, strict=True):
        size = len(group.members)
        corner = (x - size / 2, y - _HALF_BOX)
        axes.add_patch(Rectangle(corner, size, 1, fill=False, linestyle=(0, (3, 2))))
        for i, member in enumerate(group.members):
            centre = (corner[0] + i + 0.5, y)
            axes.add_patch(Circle(centre, _RADIUS, facecolor=_FILL, edgecolor="black"))
            below[member] = (centre[0], y - _RADIUS)
        if group.infector is not None:
            _arrow(axes, below[group.infector], (x, y + _HALF_BOX))


def _arrow(axes: Axes, start: Point, end: Point) -> None:
    look = {"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look)


def _centres(groups: Sequence[Group], widths: list[float]) -> list[Point]:
    """Centre each group over its descendants, with children ordered so that no arrows cross."""

    def infected_by(infectors: Sequence[str | None]) -> list[int]:
        nodes = [node for node, group in enumerate(groups) if group.infector in infectors]
        return sorted(nodes, key=lambda node: infectors.index(groups[node].infector))

    children = [infected_by(group.members) for group in groups]

    def span(node: int) -> float:
        return max(widths[node], sum(map(span, children[node])))

    def place(nodes: list[int], left: float, y: float) -> None:
        for node in nodes:
            centres[node] = (left + span(node) / 2, y)
            margin = (span(node) - sum(map(span, children[node]))) / 2
            place(children[node], left + margin, y - _GENERATION)
            left += span(node)

    centres = [(0.0, 0.0)] * len(groups)
    place(infected_by([None]), 0, 0)
    return centres
