"""Checks a pull request's branch as people have left it. Runs in the child process."""

from collections import defaultdict
from dataclasses import replace

from authfix_bot.bot.question import Question
from authfix_bot.bot.terms import Terms
from authfix_bot.errors import InputError
from authfix_bot.repair import engine
from authfix_bot.repair.request import Request
from authfix_bot.repair.result import Finding, Result, Verdict
from authfix_bot.report.wording import unique


def verified(question: Question, terms: Terms) -> Result:
    """The rules that the patch mended, where it mended them, and whatever else the edits have broken there."""
    for hint in terms.hints:
        terms.check_hint(hint)
    rules: dict[tuple[str, str], list[str]] = defaultdict(list)
    for each in question.memory.mended:
        rules[each.path, each.method].append(each.rule)
    if not rules:  # the first release remembered nothing
        return engine.check(terms.request)
    request = replace(terms.request, report=None, rules=(), positions=())
    results = [_check_at(replace(request, rules=tuple(unique(ids))), *place) for place, ids in rules.items()]
    broken = [each for place in rules for each in _newly_broken(question, request, *place)]
    findings = {(each.rule, each.method, each.line): each for result in results for each in result.findings}
    findings |= {(each.rule, each.method, each.line): each for each in broken}
    # A rule that no longer finds code to apply to has not been shown to hold.
    lost = [
        rule
        for result, ids in zip(results, rules.values(), strict=True)
        for rule in ids
        if all(each.rule != rule for each in result.findings)
    ]
    return replace(results[0], findings=tuple(findings.values()), unmatched=tuple(lost))


def _check_at(request: Request, path: str, method: str) -> Result:
    try:
        return engine.check(replace(request, method=method))
    except InputError:  # renamed or moved
        files = (f"/{path}",) if (request.path / path).is_file() else request.paths
        return engine.check(replace(request, method=None, paths=files))


def _newly_broken(question: Question, request: Request, path: str, method: str) -> list[Finding]:
    """What the base breaks too is another bug, and is not for a pull request to disclose."""
    broken = _violations(_check_at(request, path, method))
    if not broken or question.base_root is None:
        return broken
    old = {each.rule for each in _violations(_check_at(replace(request, path=question.base_root), path, method))}
    return [each for each in broken if each.rule not in old]


def _violations(result: Result) -> list[Finding]:
    return [each for each in result.findings if each.verdict is Verdict.VIOLATES]
