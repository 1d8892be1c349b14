import gc
import importlib.util
import sys

import pytest
from hypothesis import settings

from sideward.pipeline.worker import collect_garbage_seldom

# The property tests draw the same examples every time.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The literal simulators would spend a fifth of their time on collecting garbage."""
    gc.freeze()
    collect_garbage_seldom()


@pytest.fixture
def blank_plotly(monkeypatch):
    """Stands in for the optional extra with an empty script, for tests that open no page."""
    for name in ("plotly", "plotly.offline"):
        module = importlib.util.module_from_spec(importlib.util.spec_from_loader(name, None))
        module.get_plotlyjs = lambda: ""
        monkeypatch.setitem(sys.modules, name, module)


@pytest.fixture
def remove_plotly(monkeypatch):
    """A function after which the optional extra is not installed."""
    return lambda: monkeypatch.setitem(sys.modules, "plotly", None)
