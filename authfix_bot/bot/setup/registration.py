"""Registers the App with GitHub from its manifest."""

import re
import secrets
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import quote, urlsplit

from github import Github

from authfix_bot.bot.config.credentials import Credentials
from authfix_bot.bot.config.manifest import manifest
from authfix_bot.bot.config.server_settings import rsa_key
from authfix_bot.bot.github.authentication import GitHubApp
from authfix_bot.bot.github.retries import retrying
from authfix_bot.errors import InputError


@dataclass(frozen=True)
class Choices:
    """What the set-up page asks."""

    public_url: str = ""
    organisation: str = ""
    github_url: str = "https://github.com"
    name: str = "AuthFix"

    def tidied(self) -> "Choices":
        """Raises InputError."""
        organisation, name = self.organisation.strip().removeprefix("@"), self.name.strip()
        if not re.fullmatch(r"[\w-]{0,39}", organisation, re.ASCII):
            raise InputError("Give the organisation by the name in its address, such as example-inc.")
        if not 0 < len(name) <= 34:
            raise InputError("The App's name must have 1 to 34 characters.")
        github = urlsplit(_address(self.github_url, "GitHub's address"))
        github_url = f"{github.scheme}://{github.netloc.lower()}"
        public_url = _address(self.public_url, "This server's address").removesuffix("/webhook")
        if re.fullmatch(r"https?://((www|api)\.)?github\.com", github_url):
            github_url = "https://github.com"
            if re.fullmatch(r"localhost|127\..*|0\.0\.0\.0|::1", urlsplit(public_url).hostname or ""):
                raise InputError("GitHub cannot reach that address. Give the one that your proxy or tunnel serves.")
        return replace(self, public_url=public_url, organisation=organisation, github_url=github_url, name=name)

    @property
    def registration_url(self) -> str:
        owner = f"/organizations/{self.organisation}" if self.organisation else ""
        return f"{self.github_url}{owner}/settings/apps/new"

    @property
    def api_url(self) -> str:
        scheme, _, host = self.github_url.partition("://")
        is_cloud = host == "github.com" or host.endswith(".ghe.com")
        return f"{scheme}://api.{host}" if is_cloud else f"{self.github_url}/api/v3"

    def manifest(self, redirect_url: str) -> dict[str, Any]:
        hook = {"url": f"{self.public_url}/webhook", "active": True}
        ours = {"name": self.name, "url": self.public_url, "hook_attributes": hook, "redirect_url": redirect_url}
        return manifest() | ours


@dataclass(frozen=True)
class Registration:
    credentials: Credentials
    install_url: str
    secret_is_ours: bool  # GitHub made none, and has yet to be told it

    def finish(self) -> None:
        if self.secret_is_ours:
            stored = self.credentials
            app = GitHubApp(stored.app_id, rsa_key(stored.private_key, "GitHub's reply"), stored.github_api_url)
            retrying(lambda: app.request("PATCH", "/app/hook/config", {"secret": stored.webhook_secret}), pauses=(1, 2))


def redeem(code: str, api_url: str) -> Registration:
    """Raises GithubException or RequestException."""
    with Github(base_url=api_url, retry=None) as github:
        _, app = github.requester.requestJsonAndCheck("POST", f"/app-manifests/{quote(code, safe='')}/conversions")
    secret = app["webhook_secret"] or secrets.token_hex(32)
    stored = Credentials(app_id=str(app["id"]), private_key=app["pem"], webhook_secret=secret, github_api_url=api_url)
    return Registration(stored, f"{app['html_url']}/installations/new", not app["webhook_secret"])


def _address(text: str, what: str) -> str:
    address = text.strip().rstrip("/")
    address = address if "://" in address else f"https://{address}"
    if not re.fullmatch(r"https?://([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?(/[\w./~%-]*)?", address, re.ASCII):
        raise InputError(f"{what} must look like https://host.example.com.")
    try:
        urlsplit(address)
    except ValueError:
        raise InputError(f"{what} is not a valid address.") from None
    return address
