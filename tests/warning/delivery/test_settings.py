import re

import pytest

from tests.warning.bulletins.story import shipped_desk
from tests.warning.delivery.rig import SECRET_ENV
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.core.files.documents import read_document
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.warning.delivery.service import Delivery
from tsunamiwarn.warning.delivery.settings import DeliverySettings

WHO = "name: pet, centre: petropavlovsk, language: ru"
HOOK = "url: 'http://127.0.0.1/hook'"
MAIL = "host: 127.0.0.1, to: a@example.org, sender: b@example.org"


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (WHO, "exactly one of"),
        ("name: pet, centre: tokyo, language: ru, folder: {path: a}", "recipient pet: centre: tokyo is not one of"),
        ("name: pet, centre: vladivostok, language: ja, folder: {path: a}", "language: ja is not one of ru, en"),
        (f"{WHO}, folder: {{path: a}}}}, {{{WHO}, folder: {{path: b}}", "two have the name pet"),
        (f"{WHO}, webhook: {{{HOOK}}}", "either secret_env or secret_file"),
        (f"{WHO}, webhook: {{{HOOK}, secret: hunter2}}", "secret: unknown key"),
        (f"{WHO}, webhook: {{{HOOK}, secret_env: hunter2}}", "secret_env: the variable is not set"),
        (f"{WHO}, webhook: {{{HOOK}, secret_file: hunter2}}", "secret_file: the file is missing"),
        (f"{WHO}, webhook: {{{HOOK}, secret_env: {SECRET_ENV}, ca_file: none.pem}}", "ca_file: none.pem"),
        (f"{WHO}, webhook: {{url: 'http://me:hunter2@127.0.0.1', secret_env: A}}", "leave the user and password out"),
        (f"{WHO}, webhook: {{url: 'ftp://127.0.0.1/hunter2', secret_env: A}}", "not an http"),
        (f"{WHO}, webhook: 'http://127.0.0.1/hunter2'", "webhook: takes keys"),
        (f"{WHO}, email: {{{MAIL}, user: me}}", "a login takes"),
        (f"{WHO}, email: {{{MAIL}, user: me, password_env: hunter2, security: none}}", "never sent in the clear"),
    ],
)
def test_a_mistake_is_named_without_quoting_a_secret(tmp_path, entry, message):
    path = tmp_path / "delivery.yaml"
    path.write_text(f"recipients: [{{{entry}}}]")
    with pytest.raises(InputError, match=message) as caught:
        Delivery(read_document(path, DeliverySettings), Journal(), shipped_desk(), folder=tmp_path)
    assert "hunter2" not in str(caught.value)


def test_the_manuals_example_is_valid(tmp_path):
    manual = (bundled_folder() / "docs" / "delivery.md").read_text("utf-8")
    (tmp_path / "example.yaml").write_text(re.search("```yaml\n(.*?)```", manual, re.DOTALL)[1], "utf-8")
    assert len(read_document(tmp_path / "example.yaml", DeliverySettings).recipients) == 3
