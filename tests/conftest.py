import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[
        HealthCheck.too_slow,
        HealthCheck.function_scoped_fixture,
        HealthCheck.differing_executors,
    ],
)
settings.load_profile("seeded")


@pytest.fixture(params=["never", "always"], ids=["interpreted", "compiled"])
def jit(request, monkeypatch):
    """Run the test twice: with every kernel interpreted, and with every kernel compiled."""
    monkeypatch.setenv("PQSERIATION_JIT", request.param)
    return request.param


@pytest.fixture
def compiled(monkeypatch):
    """Run the test with every kernel compiled."""
    monkeypatch.setenv("PQSERIATION_JIT", "always")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test of compiled code is slow whenever the cache is empty."""
    for item in items:
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        if "compiled" in getattr(item, "fixturenames", ()) or parameters.get("jit") == "always":
            item.add_marker(pytest.mark.slow)
