"""The stated limits on input. Each is well above real use; past one, a reader refuses at once."""

from mpezone.errors import InputError, Problem

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 100 * MEGABYTE  # any one file
MAX_REGISTER_BYTES = 3_000 * MEGABYTE  # a CSV table that import or batch reads from disk
MAX_SITE_FILE_BYTES = 5 * MEGABYTE
MAX_OUTLINE_FILE_BYTES = 20 * MEGABYTE  # in a text format
MAX_OUTLINE_PARTS = 400_000  # XML tags or JSON objects in one
MAX_DISTRICT_CORNERS = 1_000_000  # in one file of outlines, before those out of reach are left out
MAX_TERRAIN_PIXELS = 50_000_000  # within a site's reach
MAX_UNPACKED_BYTES = 250 * MEGABYTE  # all the members of an XLSX, PAFX, KMZ or zip; all the files that a site names
MAX_ARCHIVE_MEMBERS = 10_000  # also the files in a folder of patterns

MAX_NESTING = 30
MAX_ALIASES = 10_000
MAX_VALUES = 250_000  # in a site file, with its aliases written out
MAX_TEXT_CHARACTERS = 5_000  # in one value

MAX_TABLE_ROWS = 3_000_000
MAX_TABLE_COLUMNS = 1_000

MAX_TRANSMITTERS = 2_000  # at one site
MAX_PATTERN_USES = 4_000  # at one site: each transmitter counts once for each pattern that it names
MAX_STANDARDS = 20
MAX_LIMIT_ROWS = 100  # of one tier of the user's own limits
MAX_SURFACES = 2_000  # buildings included
MAX_OUTLINE_FILES = 100
MAX_PHOTOGRAPHS = 50
MAX_PICTURE_PIXELS = 80_000_000
MAX_PLACES = 2_000
MAX_CORNERS = 100_000  # of all a site's outlines and barriers

MAX_EXTENT_M = 10_000.0  # from the origin to anything at the site
MAX_HEIGHT_M = 2_000.0  # above or below the ground
MAX_ANTENNA_SIZE_M = 500.0
MAX_COUNT = 1_000
MAX_POWER_W = 1e7  # into one antenna from one transmitter, all carriers together
MAX_EIRP_W = 1e11  # of one transmitter
MAX_GAIN_DBI = 80.0
MIN_GAIN_DBI = -50.0
MAX_LOSS_DB = 60.0
MAX_MARGIN_DB = 20.0

MAX_PROBLEMS = 200  # listed for one file


def check_size(size_bytes: int, name: str, limit_bytes: int = MAX_FILE_BYTES) -> None:
    """Refuse a file past its limit."""
    if size_bytes > limit_bytes:
        message = (
            f"is {size_bytes / MEGABYTE:,.1f} MB, over the limit of {limit_bytes // MEGABYTE} MB for such a file: "
            "check that it is the right file, or split it"
        )
        raise InputError(Problem(message, file=name))
