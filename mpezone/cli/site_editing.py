"""Writing changes into a site file, for the commands that do so."""

import os
from collections.abc import Iterable
from pathlib import Path

from mpezone.assess.changes.what_if import AntennaChange
from mpezone.assess.result import Result
from mpezone.cli.targets import check_target, load_site_guarding_inputs
from mpezone.errors import InputError, Problem
from mpezone.readers.files import DiskFiles, read_file
from mpezone.readers.limits import MAX_SITE_FILE_BYTES
from mpezone.readers.site_file.load import parse_document, read_site
from mpezone.site.model import Barrier, Site
from mpezone.writers.atomic import write_atomically
from mpezone.writers.site_changes import changed_document
from mpezone.writers.site_file import site_yaml


def load_site_to_change(path: str, target: str) -> Site:
    """Read a site that is to be saved as ``target``, which may be the site file itself but none of its other files."""
    check_target(target)
    is_in_place = os.path.exists(target) and os.path.exists(path) and os.path.samefile(path, target)
    return load_site_guarding_inputs(path, [] if is_in_place else [target])


def save_changed_site(
    path: str, target: str, site: Site, *, changes: Iterable[AntennaChange] = (), barriers: Iterable[Barrier] = ()
) -> Result:
    """Write the site file at ``path`` to ``target`` with changes made and its comments kept. Return the new result.

    The new text is read back before it is written, so the result is that of the file.
    """
    original = read_file(path, limit_bytes=MAX_SITE_FILE_BYTES)
    document = changed_document(parse_document(original, path), site, changes=changes, barriers=barriers)
    content = site_yaml(document, original)
    try:
        result = Result(read_site(content, DiskFiles(Path(target).parent), name=target))
    except InputError as error:
        if Path(target).resolve().parent == Path(path).resolve().parent:
            raise
        message = "the files that the site names are not in that folder: save it beside the original"
        raise InputError(Problem(message, target), *error.problems) from error
    write_atomically(target, content)
    return result
