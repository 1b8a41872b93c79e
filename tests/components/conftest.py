import pytest

from components.solving.part import Part
from model.runtime.queue import Status


@pytest.fixture(scope="session")
def solve():
    """Makes a part of the page, running the jobs that it asks for right here."""

    def solve(make):
        part = Part(make)
        while part.results.missing:
            part.update(
                {key: Status("done", o.job.run()) for key, o in part.results.missing.items()}
            )
        assert not part.error
        return part.value

    return solve
