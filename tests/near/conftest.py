import pytest

from pqseriation.near import listing


@pytest.fixture(params=["dead ends", "solver"])
def walk(request, monkeypatch):
    """Run the test with each way in which the walk gets out of dead ends."""
    if request.param == "solver":
        monkeypatch.setattr(listing, "MAX_DEAD_ENDS", 0)
