import pytest

from mpezone.writers.formats import FORMATS


@pytest.fixture
def exported(tmp_path):
    """Writes a result in the format of an extension, and returns the file's path."""

    def export(result, extension):
        path = tmp_path / f"site{extension}"
        path.write_bytes(FORMATS[extension].render(result))
        return path

    return export
