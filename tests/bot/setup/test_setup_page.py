"""The set-up page, driven as a browser drives it."""

import json
import re
import stat

import pytest
import requests
from lxml import html

from authfix_bot.bot.config.server_settings import Settings
from authfix_bot.bot.setup.registration import Choices
from authfix_bot.bot.setup.setup_page import setup_app, setup_path
from authfix_bot.errors import InputError
from tests.bot.scenario import ours
from tests.support.github_standin.app_process import AppProcess
from tests.support.github_standin.credentials import MANIFEST
from tests.support.github_standin.deliveries import commented

NO_CREDENTIALS = dict.fromkeys(["APP_ID", "PRIVATE_KEY", "WEBHOOK_SECRET", "GITHUB_API_URL"], "")


def submit(page, **typed):
    (form,) = html.fromstring(page.text, base_url=page.url).forms
    return requests.post(form.action or page.url, data=dict(form.form_values()) | typed)


def test_the_link_registers_the_app_once_and_the_server_then_works(github, repository, issue, tmp_path):
    github.hook.secret = None  # GitHub's description allows it to make none
    delivery = commented(github, repository, issue, "/authfix help")
    with AppProcess(github, tmp_path, **NO_CREDENTIALS) as app:
        link = re.search(r"http://localhost:\d+/setup/\S+", app.log)[0].replace("localhost", "127.0.0.1")
        assert delivery.send(f"{app.url}/webhook", secret="").status_code == 503
        form = requests.get(link)
        assert all(name.replace("_", " ").capitalize() in form.text for name in MANIFEST["default_permissions"])

        on_github = submit(submit(form, public_url=f"{app.url}/", organisation="example", github_url=github.url))
        (back,) = html.fromstring(on_github.text).xpath("//a/@href")
        assert f"{github.url}/apps/authfix/installations/new" in requests.get(back).text
        assert [requests.get(each).status_code for each in (link, back)] == [404, 404]
        assert github.hook.deliver(delivery) == 202
        app.wait_for_job(delivery)
    assert (github.registration.owner, len(ours(issue))) == ("example", 1)
    assert github.registration.manifest["default_permissions"] == MANIFEST["default_permissions"]
    (stored,) = (app.data_dir / "credentials").iterdir()
    assert [stat.S_IMODE(each.stat().st_mode) for each in (stored, stored.parent)] == [0o600, 0o700]
    assert json.loads(stored.read_text())["webhook_secret"] == github.hook.secret
    assert github.hook.secret not in app.log


def test_nothing_is_stored_without_the_link_or_without_githubs_word(github, tmp_path):
    settings = Settings(data_dir=tmp_path)
    client, path = setup_app(settings, start=None).test_client(), setup_path(settings)
    typed = {"public_url": "authfix.example.com", "github_url": github.url, "name": "AuthFix"}
    assert client.post(f"{path}x", data=typed).status_code == 404
    assert client.get("/setup/done?code=a&state=b").status_code == 404
    refused = client.post(path, data=typed | {"organisation": "<b>two words"})
    assert (refused.status_code, "<b>" in refused.text, "authfix.example.com" in refused.text) == (400, False, True)
    query = html.fromstring(client.post(path, data=typed).text).forms[0].action.partition("?")[2]
    assert client.get(f"/setup/done?code=unknown&{query}").status_code == 502
    assert not (tmp_path / "credentials" / "app.json").exists()


@pytest.mark.parametrize(
    ("typed", "organisation", "page", "api"),
    [
        ("github.com", "", "https://github.com/settings/apps/new", "https://api.github.com"),
        (
            "https://www.GitHub.com/acme/",
            "@acme",
            "https://github.com/organizations/acme/settings/apps/new",
            "https://api.github.com",
        ),
        ("git.example.com", "", "https://git.example.com/settings/apps/new", "https://git.example.com/api/v3"),
        ("acme.ghe.com", "", "https://acme.ghe.com/settings/apps/new", "https://api.acme.ghe.com"),
    ],
)
def test_each_kind_of_github_has_its_addresses(typed, organisation, page, api):
    choices = Choices("authfix.example.com/webhook", organisation, typed).tidied()
    assert (choices.registration_url, choices.api_url) == (page, api)
    assert choices.manifest("")["hook_attributes"]["url"] == "https://authfix.example.com/webhook"


@pytest.mark.parametrize("address", ["", "http://localhost:8000", "ftp://example.com", "https://a b", "http://[1]"])
def test_an_address_that_github_cannot_deliver_to_is_refused(address):
    with pytest.raises(InputError):
        Choices(address).tidied()
