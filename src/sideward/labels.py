"""How parameters and outputs are named in figures and typeset tables. Maths is between $ signs."""

import math
import re
from collections.abc import Callable
from typing import Any

from sideward.model.sizes import FAMILIES

_WORDS_AND_SYMBOL = {
    "sizes": ("sizes", ""),
    "mean_size": ("mean gathering size", r"\mu_C"),
    "dispersion": ("dispersion", "k"),
    "exponent": ("exponent", "a"),
    "largest": ("largest size", ""),
    "infection": ("infection probability", r"\pi_c"),
    "beta": ("gathering rate", r"\beta"),
    "R0": ("", "R_0"),
    "gamma": ("recovery rate", r"\gamma"),
    "delta": ("diagnosis rate", r"\delta"),
    "diagnosis_fraction": ("diagnosis fraction", r"\delta/(\delta+\gamma)"),
    "p": ("tracing probability", "p"),
    "truncate_at": ("truncated at", ""),
    "size_limit": ("size limit", ""),
    "over_limit": ("over the limit", ""),
    "initial_infectives": ("initial infectives", "m"),
    "population": ("population size", "n"),
    "p_forward": ("forward tracing", r"p_\mathrm{f}"),
    "p_backward": ("backward tracing", r"p_\mathrm{b}"),
    "delay": ("delay", ""),
    "delay_kind": ("delay", ""),
    "onward": ("onward tracing", ""),
    "R_e": ("", "R_e"),
    "R0_diagnosis": ("", r"R_0^\mathrm{diag}"),
    "reduction": ("reduction", r"1 - R_e/R_0^\mathrm{diag}"),
    "mean_jumps": ("mean jumps", r"\mathrm{E}[N]"),
    "growth_rate": ("growth rate", "r"),
    "generation_time": ("mean generation time", ""),
    "critical_p": ("critical", "p"),
    "critical_diagnosis_fraction": ("critical", r"\delta/(\delta+\gamma)"),
}
Escape = Callable[[str], str]
"""Makes a user's text harmless in the output format."""


def _parts(name: str, escape: Escape) -> tuple[str, str]:
    return _WORDS_AND_SYMBOL.get(name) or (escape(name.replace("_", " ")), "")


def axis_label(name: str, escape: Escape) -> str:
    """Words and symbol, as in "Tracing probability $p$"."""
    words, symbol = _parts(name, escape)
    return " ".join(filter(None, [words[:1].upper() + words[1:], symbol and f"${symbol}$"]))


def short_label(name: str, escape: Escape) -> str:
    """The symbol alone, where it is enough."""
    words, symbol = _parts(name, escape)
    if name == "reduction":
        return "Reduction"
    return f"${symbol}$" if symbol and words != "critical" else axis_label(name, escape)


def value_label(value: Any, escape: Escape, digits: int = 4) -> str:
    """One value of a parameter."""
    if isinstance(value, str):
        return escape(value.replace("_", " ") if value in FAMILIES else value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value == math.inf:
        return "none"
    return (
        f"{value:,.0f}" if value == round(value, 0) and abs(value) < 1e15 else f"{value:.{digits}g}"
    )


def setting_label(name: str, value: Any, escape: Escape, digits: int = 4) -> str:
    """A parameter at one value, for a legend or a panel's title."""
    words, symbol = _parts(name, escape)
    text = value_label(value, escape, digits)
    if name == "sizes" and value in FAMILIES:
        return f"{text} sizes"
    if name == "over_limit":
        return {"cancel": "larger ones cancelled", "shrink": "larger ones shrunk"}.get(value, text)
    if name == "initial_infectives":
        return f"{text} initial {'case' if value == 1 else 'cases'}"
    if name in ("p_forward", "p_backward"):
        return f"{name.removeprefix('p_')} {text}"
    if name in ("sizes", "method"):
        return text
    if name == "infection" and value == "matched":
        return r"constant $\pi$ (matched)"
    if name == "population" and value == math.inf:
        return r"$n = \infty$"
    if not symbol:
        return f"{words}: {text}"
    if re.fullmatch(r"[0-9c./()+-]+", text):
        return f"${symbol} = {text}$"
    return f"${symbol}$ = {text}"
