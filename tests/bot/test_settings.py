import os

import pytest
from cryptography.hazmat.primitives.asymmetric import ec

from authfix_bot.bot import server
from authfix_bot.bot.authentication import PERMISSIONS
from authfix_bot.bot.settings import load_settings
from authfix_bot.errors import InputError
from tests.github_standin.credentials import MANIFEST, private_key_pem


@pytest.fixture
def configure(monkeypatch, tmp_path, github):
    for name in [name for name in os.environ if name.startswith("AUTHFIX_")]:
        monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)

    def apply(**changes):
        usual = github.app_settings() | {"AUTHFIX_DATA_DIR": "data"}
        for name, value in (usual | {f"AUTHFIX_{name}": value for name, value in changes.items()}).items():
            monkeypatch.setenv(name, value)

    return apply


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"APP_ID": ""}, "AUTHFIX_APP_ID is not set"),
        ({"APP_ID": "my app"}, "AUTHFIX_APP_ID is not valid"),
        ({"WEBHOOK_SECRET": ""}, "AUTHFIX_WEBHOOK_SECRET is not set"),
        ({"PRIVATE_KEY": ""}, "Neither AUTHFIX_PRIVATE_KEY nor AUTHFIX_PRIVATE_KEY_FILE"),
        ({"PRIVATE_KEY": "hush"}, "AUTHFIX_PRIVATE_KEY does not hold"),
        ({"PRIVATE_KEY": private_key_pem(ec.generate_private_key(ec.SECP256R1()))}, "RSA private key"),
        ({"PRIVATE_KEY_FILE": "key.pem"}, "only one of"),
        ({"PRIVATE_KEY": "", "PRIVATE_KEY_FILE": "hush"}, "AUTHFIX_PRIVATE_KEY_FILE cannot be read"),
        ({"GITHUB_API_URL": "not a URL"}, "AUTHFIX_GITHUB_API_URL is not valid"),
        ({"DATA_DIR": os.devnull}, "AUTHFIX_DATA_DIR cannot be used"),
        ({"DATABASE_URL": "hush"}, "AUTHFIX_DATABASE_URL must start with"),
        ({"DATABASE_URL": "sqlite:///absent/jobs.sqlite"}, "AUTHFIX_DATABASE_URL cannot be opened"),
    ],
)
def test_a_bad_setting_is_named_and_no_secret_is_shown(configure, changes, message):
    configure(**changes)
    with pytest.raises(InputError, match=message) as raised:
        server.create_app()
    assert "hush" not in str(raised.value)


def test_the_key_may_be_one_line(configure):
    configure(PRIVATE_KEY=private_key_pem().replace("\n", "\\n"))
    assert load_settings().signing_key() == private_key_pem()


def test_the_key_may_be_in_a_file(configure, tmp_path):
    (tmp_path / "key.pem").write_text(private_key_pem())
    configure(PRIVATE_KEY="", PRIVATE_KEY_FILE="key.pem")
    assert load_settings().signing_key() == private_key_pem()


def test_the_manifest_asks_for_no_more_than_a_job_uses():
    assert MANIFEST["default_permissions"] == PERMISSIONS
    assert MANIFEST["default_events"] == ["issues"]
