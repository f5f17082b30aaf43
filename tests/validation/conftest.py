import os
import shutil

import pytest


@pytest.fixture(scope="session")
def solved(tmp_path_factory):
    """Solves a design once in a session. CI must have the solver."""
    from validation.free_space import solve

    if not shutil.which("nec2c") and not os.environ.get("CI"):
        pytest.skip("needs the NEC-2 solver: apt-get install nec2c")

    def solution(design):
        return solve(design, cache=solution.cache)

    solution.cache = tmp_path_factory.mktemp("nec")
    return solution
