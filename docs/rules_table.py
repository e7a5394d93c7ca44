"""Writes the tables of rules.md from the nets."""

import re
from pathlib import Path

from authfix_bot.nets.catalog import load_catalog
from authfix_bot.nets.spec import SpecNet

HEADINGS = {
    "A JWT: ID token, access token or logout token": ("token",),
    "A client's login": ("login", "callback", "flow", "userinfo", "discovery"),
    "A provider": ("authorization_request", "code_grant", "refresh_grant"),
    "An access token in a store": ("stored_token",),
}


def row(net: SpecNet) -> str:
    exceptions = "; ".join(dict.fromkeys(each.label for each in net.transitions if each.duty != "required"))
    category = ", ".join(f"`{each}`" for each in (net.category, net.also_in) if each)
    asked = " On request." * (net.applies == "on_request")
    return f"| `{net.id}` | {category} | {net.title}{asked} [{net.citation}]({net.url}) | {exceptions} |"


def refreshed(page: str) -> str:
    lines = []
    for heading, kinds in HEADINGS.items():
        lines += [f"## {heading}", "", "| Rule | Category | Duty | Let through when |", "|---|---|---|---|"]
        lines += [*(row(net) for kind in kinds for net in load_catalog().about(kind)), ""]
    return re.sub(r"(?s)(?<=-->\n\n).*(?=<!--)", lambda _: "\n".join(lines) + "\n", page)


if __name__ == "__main__":
    path = Path(__file__).with_name("rules.md")
    path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8")
