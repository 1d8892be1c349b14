"""Figures that pyplot knows, so that `plt.show()` and `plt.savefig()` work as after seaborn."""

import io
from contextlib import AbstractContextManager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from sideward.plotting.style import users_style


class NotebookFigure(Figure):
    """A figure that Jupyter shows once, whether or not it is the value of its cell."""

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        # The inline backend shows, and then closes, all figures that are open when a cell ends.
        if "inline" in matplotlib.get_backend():
            from matplotlib import pyplot

            pyplot.close(self)
        return {}

    def _repr_png_(self) -> bytes:
        # For a notebook whose backend shows nothing by itself.
        content = io.BytesIO()
        self.savefig(content, format="png")
        return content.getvalue()


def style_for(ax: object) -> AbstractContextManager[None]:
    """The style in which to draw into the user's axes, or with None into a `pyplot_figure`."""
    if ax is None:
        from matplotlib import pyplot

        # This loads the backend. Within the style, the settings that it makes would be undone.
        pyplot.draw_if_interactive()  # type: ignore[no-untyped-call]
    return users_style()


def pyplot_figure(**options: Any) -> Figure:
    """A new figure, which becomes pyplot's current one."""
    from matplotlib import pyplot

    # A program may save many of our figures in a loop without ever having heard of pyplot.
    with matplotlib.rc_context({"figure.max_open_warning": 0}):
        return pyplot.figure(FigureClass=NotebookFigure, **options)
