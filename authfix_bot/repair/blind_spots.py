"""Code that may handle tokens and was not looked at. While there is any, a tree does not conform."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from authfix_bot.java import ir
from authfix_bot.java.declarations import Method
from authfix_bot.libraries import catalog as libraries
from authfix_bot.nets.spec import SpecNet
from authfix_bot.repair.codebase import Codebase
from authfix_bot.result import Finding, SkippedFile, Verdict


def skipped_files(codebase: Codebase) -> tuple[SkippedFile, ...]:
    broken = {file.path: file.syntax_error for file in codebase.token_files if file.syntax_error}
    return tuple(SkippedFile(path, reason) for path, reason in (codebase.project.unreadable | broken).items())


def blind_spots(
    codebase: Codebase, focus: Sequence[Method], skipped: Sequence[SkippedFile], net: SpecNet
) -> list[Finding]:
    """They stand under one rule, though they concern all."""

    def unknown(path: str, line: int, method: str, message: str) -> Finding:
        return Finding(net.id, net.category, Verdict.UNKNOWN, path, line, method, message)

    found = [
        unknown(method.file.path, line, method.label, message)
        for method in focus or codebase.token_methods
        for line, message in _unfollowed(codebase, method)
    ]
    for file in skipped:
        name = file.path.rpartition("/")[2].removesuffix(".java")
        found.append(unknown(file.path, 1, name, f"The file may handle tokens, and cannot be read: {file.reason}."))
    return found


def _unfollowed(codebase: Codebase, method: Method) -> Iterator[tuple[int, str]]:
    run = codebase.run(method)
    if run is None or method in codebase.unfinished:
        yield method.line, f"No rule could be checked in this method: {codebase.unfinished[method]}."
        return
    if method.body is None or not libraries.is_imported_by(method.file):
        return
    visited = [visit.site.node.span.start for visit in run.machine.visits if visit.site.method is method]
    for callback in (node for node in ir.walk(method.body) if isinstance(node, ir.Lambda)):
        takes = any(isinstance(each, ir.Call) and each.name in libraries.intake_names() for each in ir.walk(callback))
        ran = any(callback.body.span.start <= start < callback.span.end for start in visited)
        if takes and not ran and re.search(r"(?i)jw[ts]|token", method.file.text(callback)):
            yield callback.span.line, "A token is taken in inside a callback, and the code that runs it cannot be seen."
            return
