"""A flag that may not repeat."""

import argparse
from typing import Any


class Once(argparse.Action):
    """Refuses a second value, where argparse would silently drop the first. ``const`` is advice for the message."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, values: Any, option: str | None = None
    ) -> None:
        if getattr(namespace, self.dest) is not None:
            parser.error(f"{option} is given twice: {self.const or 'give it once'}")
        setattr(namespace, self.dest, values)
