"""``mpezone schema``: the site file's JSON Schema, for editors and other programs."""

import argparse
import json

from mpezone.readers.site_file.keys import site_schema


def configure(parser: argparse.ArgumentParser) -> None:
    """The command has no options."""


def run(args: argparse.Namespace) -> int:
    """Print the schema."""
    print(json.dumps(site_schema(), indent=2))
    return 0
