"""Compilation with numba, cached so that no edit can leave stale machine code behind."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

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


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Ask the processor to start loading `array[index]`. It has no effect on any result."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        hints = [cgutils.int32_t(value) for value in (1, 3, 1)]  # for writing, keep near, data
        form = ir.FunctionType(ir.VoidType(), [address.type, *(hint.type for hint in hints)])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], form)
        builder.call(function, [address, *hints])
        return context.get_dummy_value()

    return numba.types.none(array, numba.types.intp), generate


prefetch = cast(Callable[[Any, int], None], intrinsic(_prefetch))
