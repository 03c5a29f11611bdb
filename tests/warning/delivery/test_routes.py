import email
import email.policy
import hashlib
import hmac
import logging
import socket
import time

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.warning.bulletins.story import KAMCHATKA
from tests.warning.delivery.rig import SECRET, SECRET_ENV, Rig, recipient, until

STRONG = {KAMCHATKA: "strong"}


def first_failure(rig):
    with rig.delivery:
        rig.tell(10, STRONG)
        until(lambda: rig.copies()[0].failure)
    return rig.copies()[0].failure


@pytest.mark.parametrize(("form", "media_type"), [("json", "application/json"), ("cap", "application/cap+xml")])
def test_a_webhook_is_signed_as_the_manual_says(tmp_path, listen, tls, form, media_type):
    receiver = listen(tls)
    (tmp_path / "key").write_text(SECRET + "\r\n", "utf-8-sig")
    route = {"url": receiver.url, "secret_file": "key", "ca_file": "ca.pem", "format": form}
    rig = Rig(tmp_path, [recipient(language="ru", webhook=route)])
    with rig.delivery:
        rig.tell(10, STRONG)
        rig.settle("pet")
    ((headers, body),) = receiver.requests
    signed = f"{headers['Idempotency-Key']}\n{headers['Tsunamiwarn-Timestamp']}\n".encode() + body
    assert headers["Tsunamiwarn-Signature"] == "sha256=" + hmac.new(SECRET.encode(), signed, hashlib.sha256).hexdigest()
    assert abs(int(headers["Tsunamiwarn-Timestamp"]) - time.time()) < 600
    assert headers["Content-Type"] == media_type
    assert "СИЛЬНОЕ ЦУНАМИ!" in body.decode()


def test_an_untrusted_server_gets_nothing(tmp_path, listen, tls):
    receiver = listen(tls)
    assert first_failure(Rig(tmp_path, [recipient(webhook=receiver.route())])).startswith("certificate not trusted")
    assert receiver.requests == []


def test_a_silent_server_times_out(tmp_path, deaf_socket):
    deaf_socket.listen()
    route = {"url": f"http://127.0.0.1:{deaf_socket.getsockname()[1]}", "secret_env": SECRET_ENV, "timeout_s": 0.05}
    assert first_failure(Rig(tmp_path, [recipient(webhook=route)])) == "no answer in time"


def test_a_share_that_is_not_mounted_is_waited_for(tmp_path):
    rig = Rig(tmp_path, [recipient(folder={"path": "share", "must_exist": True})])
    assert first_failure(rig) == "the folder is missing"
    (tmp_path / "share").mkdir()
    rig.restart()
    with rig.delivery:
        rig.settle("pet")
    assert len(list((tmp_path / "share").iterdir())) == 3


class Mailbox:
    def __init__(self):
        self.replies, self.messages = [], []

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return self.replies.pop(0) if self.replies else "250 OK"


@pytest.fixture
def mail_server():
    controllers = []

    def start(**options):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        controllers.append(
            Controller(Mailbox(), "127.0.0.1", port, server_hostname="test", ready_timeout=30, **options)
        )
        controllers[-1].start()
        route = {"host": "127.0.0.1", "port": port, "to": "duty@example.org", "sender": "warn@example.org"}
        return controllers[-1].handler, route

    yield start
    for controller in controllers:
        controller.stop()


def test_mail_is_retried_under_one_message_id_with_the_cap_attached(tmp_path, mail_server):
    mailbox, route = mail_server()
    mailbox.replies = ["451 try later"]
    rig = Rig(tmp_path, [recipient(language="ru", email=route | {"security": "none"})])
    with rig.delivery:
        rig.tell(10, STRONG)
        rig.settle("pet")
    (first, second), sent = mailbox.messages, rig.copies()[0].parcel.bulletin
    assert first["Message-ID"] == second["Message-ID"]
    assert second["Subject"] == sent.text["ru"].splitlines()[0] + " [1]"
    assert second.get_body().get_content().splitlines() == sent.text["ru"].splitlines()
    assert next(second.iter_attachments()).get_content().decode() == sent.cap


LOGIN = {"user": "warn", "password_env": SECRET_ENV, "ca_file": "ca.pem"}


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize(("security", "option"), [("starttls", "tls_context"), ("tls", "ssl_context")])
def test_mail_logs_in_over_tls(tmp_path, mail_server, tls, security, option):
    logins = []

    def check(server, session, envelope, mechanism, login):
        logins.append(login.password.decode())
        return AuthResult(success=True)

    mailbox, route = mail_server(authenticator=check, auth_require_tls=security == "starttls", **{option: tls})
    rig = Rig(tmp_path, [recipient(email=route | LOGIN | {"security": security})])
    with rig.delivery:
        rig.tell(10, STRONG)
        rig.settle("pet")
    assert (logins, len(mailbox.messages)) == ([SECRET], 1)


def test_mail_does_not_fall_back_to_plain_text(tmp_path, mail_server, tls):
    mailbox, route = mail_server()
    assert "STARTTLS" in first_failure(Rig(tmp_path, [recipient(email=route | LOGIN)]))
    assert mailbox.messages == []


def test_no_secret_reaches_a_log_or_the_journal_even_if_the_far_end_repeats_it(
    tmp_path, listen, mail_server, tls, caplog
):
    caplog.set_level(logging.DEBUG)
    refusal = AuthResult(success=False, handled=False, message=f"535 {SECRET} is wrong")
    _, route = mail_server(authenticator=lambda *_: refusal, tls_context=tls)
    receiver = listen()
    receiver.answer = lambda body: 401
    hook = receiver.route(url=receiver.url + "?token=horse")
    rig = Rig(tmp_path, [recipient(email=route | LOGIN), recipient("hook", webhook=hook)])
    with rig.delivery:
        rig.tell(10, STRONG)
        until(lambda: [c.failure for c in rig.delivery.counters().recipients] == ["SMTP 535", "HTTP 401"])
    ours = [record.getMessage() for record in caplog.records if record.name.startswith(("tsunamiwarn", "httpx"))]
    assert len(ours) == 2
    assert "horse" not in repr([ours, list(rig.journal.entries()), vars(rig.delivery)])
