import pytest

from tests.warning.delivery.rig import SECRET, SECRET_ENV, Receiver


@pytest.fixture
def receiver(monkeypatch):
    monkeypatch.setenv(SECRET_ENV, SECRET)
    with Receiver() as server:
        yield server
        server.shutdown()
