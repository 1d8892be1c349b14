"""Compilation with numba, cached so that no edit can leave stale machine code behind."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

# numba notices a change to a function's own file, but not to the files of the functions that it
# calls. So each version of this folder gets a cache of its own.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_CACHE = Path(
    os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sideward"),
    hashlib.sha256(_SOURCES).hexdigest()[:16],
)
# Compiled code allocates nothing, so it can do without reference counting (_nrt), which would
# otherwise cost more than the simulation at each call that passes arrays.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


def step(function: FunctionT) -> FunctionT:
    """Compile a part of a simulator into each of its callers."""
    return cast(FunctionT, numba.njit(forceinline=True, **_OPTIONS)(function))


def simulator(function: FunctionT) -> FunctionT:
    """Compile a function that is called from Python, and keep the result on disk."""
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(_CACHE)
    try:
        return cast(FunctionT, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = usual
