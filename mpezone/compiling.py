"""How hot loops are compiled, cached and spread over the cores."""

import os
import sys
import threading
import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event

Item = TypeVar("Item")
Value = TypeVar("Value")

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"nnan", "nsz", "contract", "arcp"}}
_SHARED_CODE = zlib.crc32(
    b"".join((Path(__file__).parent / "field" / "kernel" / name).read_bytes() for name in ("lanes.py", "lookup.py"))
)
_worker = threading.local()
_functions: list[Any] = []


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use and keep the result on disk, where there is a place to keep it.

    Numba notices a change only in the function's own file. So the name that it is kept under holds a checksum of
    the only other files that compiled code may call.
    """
    function.__qualname__ += f"_{_SHARED_CODE:08x}"
    try:
        _functions.append(numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        _functions.append(numba.njit(**_OPTIONS)(function))
    return _functions[-1]


def inlined(function: Callable[..., Any]) -> Any:
    """A small part of a compiled function."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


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


def in_threads(function: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
    """``function`` of each item, in order. Plain threads, unlike Numba's own, are safe in a threaded server."""
    items = list(items)
    threads = min(thread_count(), len(items)) if len(items) > 1 else 1
    if threads <= 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(threads, initializer=lambda: setattr(_worker, "busy", True)) as pool:
        return list(pool.map(function, items))
