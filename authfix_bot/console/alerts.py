"""Turns a scanner's SARIF results into a report, positions and rules."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from authfix_bot.console.sarif_log import Alert, ArtifactLocation, Rule, Run, read_log
from authfix_bot.errors import InputError
from authfix_bot.report.wording import unique
from authfix_bot.scanners import categories_for


@dataclass(frozen=True)
class Alerts:
    report: str
    positions: tuple[tuple[str, int], ...]
    rules: tuple[str, ...]


def read_alerts(sarif: Path, target: Path, own_rules: Collection[str]) -> Alerts:
    """Results that are unrelated, or lie outside the Java files of `target`, are left out."""
    alerts = [(run, alert) for run in read_log(sarif).runs for alert in run.results if alert.stands]
    if not alerts:
        raise InputError(f"{sarif} holds no open results, so there is nothing to repair")
    words: list[str] = []
    positions: list[tuple[str, int]] = []
    routes: list[tuple[str, ...]] = []
    elsewhere: list[str] = []
    for run, alert in alerts:
        rule = _rule_of(run, alert)
        said = [_message(alert, rule), rule.short_description.text or rule.name, rule.full_description.text]
        route = (rule.id,) if rule.id in own_rules else categories_for(rule.id, rule.properties.tags, " ".join(said))
        if route is None:
            continue
        named = _named_positions(run, alert)
        found = [(path, line) for name, line in named if (path := _within(target, name))]
        if named and not found:
            elsewhere.append(named[0][0])
            continue
        positions += found
        words += [*said, rule.id]
        routes.append(route)
    if elsewhere and not routes:
        raise InputError(f"no result in {sarif} lies in a Java file of {target}; the first is in {elsewhere[0]}")
    if not routes:
        raise InputError(f"no result in {sarif} is about checking a JWT or about OAuth, so there is nothing to repair")
    # Naming rules narrows the search, which would drop a result that only its words can place.
    rules = unique(rule for route in routes for rule in route) if all(routes) else []
    report = "\n".join(unique(word for word in words if word and word not in rules))
    return Alerts(report, tuple(unique(positions)), tuple(rules))


def _rule_of(run: Run, alert: Alert) -> Rule:
    rule_id = alert.rule_id or alert.rule.id
    listed = run.tool.driver.rules
    index = max(alert.rule_index, alert.rule.index)
    if not rule_id and 0 <= index < len(listed):
        return listed[index]
    known = (rule for component in (run.tool.driver, *run.tool.extensions) for rule in component.rules)
    return next((rule for rule in known if rule.id == rule_id), Rule(id=rule_id))


def _message(alert: Alert, rule: Rule) -> str:
    message = alert.message
    text = message.text or message.markdown or rule.message_strings.get(message.id, message).text
    arguments = {f"{{{index}}}": argument for index, argument in enumerate(message.arguments)}
    return re.sub(r"\{\d+\}", lambda placeholder: arguments.get(placeholder[0], placeholder[0]), text)


def _named_positions(run: Run, alert: Alert) -> list[tuple[str, int]]:
    physical = [location.physical_location for location in alert.locations]
    return [(name, each.region.start_line) for each in physical if (name := _file_name(run, each.artifact_location))]


def _file_name(run: Run, location: ArtifactLocation) -> str:
    if not location.uri and 0 <= location.index < len(run.artifacts):
        location = run.artifacts[location.index].location
    base = run.original_uri_base_ids.get(location.uri_base_id)
    is_relative = location.uri and not re.match(r"/|\w+:", location.uri)
    uri = f"{base.uri.rstrip('/')}/{location.uri}" if base and base.uri and is_relative else location.uri
    return unquote(uri.removeprefix("file:")).replace("\\", "/")


def _within(target: Path, name: str) -> str | None:
    """A scanner's root is rarely ours, so the longest tail of its path that exists here is taken."""
    parts = [part for part in name.split("/") if part not in ("", ".", "..")]
    if not name.endswith(".java"):
        return None
    if target.is_file():
        return target.name if parts[-1] == target.name else None
    tails = ("/".join(parts[start:]) for start in range(len(parts)))
    return next((tail for tail in tails if os.path.isfile(target / tail)), None)
