import pytest

from components.solving.part import Part


@pytest.fixture(scope="session")
def solve():
    """Makes a part of the page, running the jobs that it asks for right here."""

    def solve(make):
        part = Part(make).solve()
        assert not part.error
        return part.value

    return solve
