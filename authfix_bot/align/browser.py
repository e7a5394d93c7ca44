"""Whether a login goes through a browser, what it asks the provider for, and whether its HTTP session lasts."""

import re

from authfix_bot.align.lexicon import matches
from authfix_bot.check.run import Run
from authfix_bot.java import ir
from authfix_bot.java.declarations import Method, SourceFile
from authfix_bot.java.types import JavaType


def is_a_servlet_request(kind: JavaType) -> bool:
    return matches("values/servlet_request_type", kind.name)


def ends_a_session(node: ir.Node) -> bool:
    return isinstance(node, ir.Call) and matches("effects/ends_a_session", node.name)


def may_lose_its_session(login: Run) -> bool:
    callers = login.machine.index.callers(login.method)
    return any(matches("effects/ends_a_session", *each.calls) for each in (*login.visited, *callers))


def has_a_body(method: Method) -> bool:
    return any("@RequestBody" in each.modifiers for each in method.params)


def serves_a_browser(method: Method) -> bool:
    """An API that a script calls may get neither the session's cookie nor the parameters that the provider sent."""
    is_a_page = "@Controller" in method.owner.modifiers and "@ResponseBody" not in method.modifiers
    is_posted = any(re.fullmatch(r"@(PostMapping|POST|Post)", each) for each in method.modifiers)
    sends_it_on = matches("browser/sent_on", method.file.text(method.span))
    return (is_a_page or sends_it_on) and not (is_posted or has_a_body(method))


def asks_the_provider(method: Method) -> bool:
    texts = (str(node.value) for node in ir.walk(method.body) if isinstance(node, ir.Literal)) if method.body else ()
    return matches("browser/asks_the_provider", *texts)


def names_parameter(method: Method, node: ir.Expr, parameter: str) -> bool:
    return bool(re.fullmatch(rf'"{parameter}"|(\w+\.)*\w*{parameter.upper()}\w*', method.file.text(node)))


def asks_for_an_id_token(file: SourceFile) -> bool:
    return matches("browser/asks_for_an_id_token", file.code)
