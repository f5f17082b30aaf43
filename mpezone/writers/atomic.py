"""Writing a file so that a failure leaves the earlier one intact."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from mpezone.errors import InputError, Problem


def write_atomically(path: str | os.PathLike[str], content: bytes | Iterable[bytes]) -> None:
    """Write a scratch file beside the target, then move it into place. Raise InputError if that fails.

    A large file can be given in pieces, so that it is never whole in memory.
    """
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".{secrets.token_hex(8)}.part"
    try:
        with scratch.open("xb") as stream:
            stream.writelines([content] if isinstance(content, bytes) else content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        remedy = "check that its folder exists and is writable, and that no program holds the file open"
        raise InputError(Problem(f"cannot be written ({error.strerror}): {remedy}", file=str(path))) from error
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()
