import socket
import ssl

import pytest
import trustme

from tests.warning.delivery.rig import SECRET, SECRET_ENV, Receiver


@pytest.fixture(autouse=True)
def _secret(monkeypatch):
    monkeypatch.setenv(SECRET_ENV, SECRET)


@pytest.fixture
def listen():
    receivers = []

    def start(tls=None):
        receivers.append(Receiver(tls))
        return receivers[-1]

    yield start
    for receiver in receivers:
        receiver.shutdown()
        receiver.server_close()


@pytest.fixture
def deaf_socket():
    """Bound, so that the port is ours, and refusing connections until the test makes it listen."""
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        yield own


@pytest.fixture
def tls(tmp_path):
    """A server's context, whose authority is in `ca.pem`."""
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    return context
