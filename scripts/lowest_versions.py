"""Print a pip constraint that holds each dependency of mpezone[all] to its lowest declared version."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

project = tomllib.loads((Path(__file__).resolve().parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
extras = [lines for name, lines in project["optional-dependencies"].items() if name not in ("all", "test")]
for requirement in map(Requirement, (line for lines in (project["dependencies"], *extras) for line in lines)):
    (lowest,) = (bound.version for bound in requirement.specifier if bound.operator == ">=")
    print(f"{requirement.name}=={lowest}")
