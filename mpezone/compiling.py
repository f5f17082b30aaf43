"""How hot loops are compiled, cached and spread over the cores."""

import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import llvmlite
import numba
import numpy as np
from numba.core import event, serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from mpezone import cache

Item = TypeVar("Item")
Value = TypeVar("Value")

# The cache's key covers these, since every compiled module imports this one.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"nnan", "nsz", "contract", "arcp"}}
_CONFIG: Any = numba.config
_worker = threading.local()
_functions: list[Any] = []


class _CompiledCode(NullCache):
    """Keeps one function's machine code in mpezone's cache, in place of Numba's own.

    Numba's cache notices a change only in the function's own file, and fails on a damaged entry.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that machine code needs. ``context.refresh()`` would import half of SciPy.
        content = cache.load("compiled", self._key(signature, context.codegen()))
        return None if content is None else CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, result: Any) -> None:
        cache.store("compiled", self._key(signature, result.codegen), serialize.dumps(result._reduce()))

    def _key(self, signature: Any, codegen: Any) -> str:
        """Name all that the machine code depends on: source, types, options, libraries and processor."""
        function, config = self._function, _CONFIG
        source = function.__qualname__, cache.source_digest(function.__module__)
        settings = config.BOUNDSCHECK, str(config.OPT), config.LOOP_VECTORIZE, config.SLP_VECTORIZE
        libraries = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        return repr((source, str(signature), settings, libraries, codegen.magic_tuple()))


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a function on first use, and keep the result on disk."""
    dispatcher: Any = numba.njit(**_OPTIONS)(function)
    if not _CONFIG.DISABLE_JIT:
        dispatcher._cache = _CompiledCode(function)
        _functions.append(dispatcher)
    return dispatcher


def inlined(function: Callable[..., Any]) -> Any:
    """A small part of a compiled function. It counts no references to arrays, so it must not make or return one."""
    options: dict[str, Any] = _OPTIONS | {"forceinline": True, "_nrt": False}
    return numba.njit(**options)(function)


class _Announcer(event.Listener):
    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("mpezone."):
            self.said = True
            print("Compiling the field kernel. This happens once and takes some seconds.", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        """Nothing to say."""


event.register("numba:compile", _Announcer())


def has_run() -> bool:
    """Whether this process has loaded any compiled code. Until it has, a result may have to wait for the compiler."""
    return any(function.signatures for function in _functions)


def thread_count() -> int:
    """``MPEZONE_THREADS``, or else the cores that this process may use. Threads start no threads of their own."""
    if getattr(_worker, "busy", False):
        return 1
    setting = os.environ.get("MPEZONE_THREADS", "")
    if setting.isdecimal() and int(setting) > 0:
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def side_by_side(first: Callable[[], object], second: Callable[[], object]) -> None:
    """Do two jobs at once. Unlike those of ``in_threads``, each may still spread over the cores."""
    if thread_count() == 1:
        first()
        second()
        return
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        first()
        other.result()


def in_threads(function: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
    """``function`` of each item, in order. Plain threads, unlike Numba's own, are safe in a threaded server."""
    items = list(items)
    threads = min(thread_count(), len(items)) if len(items) > 1 else 1
    if threads <= 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(threads, initializer=lambda: setattr(_worker, "busy", True)) as pool:
        return list(pool.map(function, items))
