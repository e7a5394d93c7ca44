"""A result as SARIF 2.1.0. Violations are results; what could not be decided or read is a notification."""

import json
from importlib.metadata import version
from urllib.parse import quote

from authfix_bot.nets.spec import SpecNet
from authfix_bot.report.trace import step_effect
from authfix_bot.report.wording import sentence, unique
from authfix_bot.result import Finding, Result, Step, Verdict

Json = dict[str, object]

_SEVERITY_SCORES = {"error": "8.0", "warning": "5.0"}  # GitHub shows these as high and medium


def render(result: Result) -> str:
    nets = result.nets
    violations = [finding for finding in result.findings if finding.verdict is Verdict.VIOLATES]
    rules = unique([*result.rules, *(finding.rule for finding in result.findings)])
    driver = {"name": "AuthFix", "version": version("authfix"), "rules": [_rule(nets[rule]) for rule in rules]}
    run = {
        "tool": {"driver": driver},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": _notifications(result)}],
        "results": [_violation(finding, nets[finding.rule], rules.index(finding.rule)) for finding in violations],
    }
    log = {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
    return json.dumps(log, indent=2) + "\n"


def _rule(net: SpecNet) -> Json:
    return {
        "id": net.id,
        "shortDescription": {"text": sentence(net.fault)},
        "fullDescription": {"text": net.text},
        "help": {"text": f"{sentence(net.title)} See {net.citation}."},
        "helpUri": net.url,
        "defaultConfiguration": {"level": _level(net)},
        "properties": {"tags": ["security", net.category], "security-severity": _SEVERITY_SCORES[_level(net)]},
    }


def _level(net: SpecNet) -> str:
    return "error" if net.level == "MUST" else "warning"


def _violation(finding: Finding, net: SpecNet, rule_index: int) -> Json:
    method = {"fullyQualifiedName": finding.method, "kind": "function"}
    violation: Json = {
        "ruleId": finding.rule,
        "ruleIndex": rule_index,
        "level": _level(net),
        "message": {"text": finding.message},
        "locations": [{**_location(finding.path, finding.line), "logicalLocations": [method]}],
    }
    if finding.counterexample and finding.counterexample.path:
        flow = {"locations": [_flow_step(step) for step in finding.counterexample.path]}
        violation["codeFlows"] = [{"message": {"text": finding.counterexample.summary}, "threadFlows": [flow]}]
    return violation


def _flow_step(step: Step) -> Json:
    effect = step_effect(step)
    text = f"{step.code} → {effect}" if effect else step.code
    return {"location": {**_location(step.path, step.line), "message": {"text": text or step.kind}}}


def _notifications(result: Result) -> list[Json]:
    notifications: list[Json] = [
        {
            "associatedRule": {"id": finding.rule},
            "message": {"text": f"Undecided: {finding.message}"},
            "locations": [_location(finding.path, finding.line)],
        }
        for finding in result.findings
        if finding.verdict is Verdict.UNKNOWN
    ]
    notifications += [
        {"message": {"text": f"Skipped: {file.reason}"}, "locations": [_location(file.path)]} for file in result.skipped
    ]
    if not result.findings:
        notifications.append({"message": {"text": result.message}})
    return notifications


def _location(path: str, line: int = 0) -> Json:
    physical: Json = {"artifactLocation": {"uri": quote(path, errors="surrogateescape"), "uriBaseId": "%SRCROOT%"}}
    if line > 0:
        physical["region"] = {"startLine": line}
    return {"physicalLocation": physical}
