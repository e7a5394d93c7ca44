"""The HTTP session in which a login's state or nonce can be kept, and when it cannot be relied on."""

from __future__ import annotations

import re

from authfix_bot.align.in_reach import locals_at
from authfix_bot.align.phrases import REQUEST_TYPE
from authfix_bot.check.run import Run
from authfix_bot.execution.machine import Machine, Visit
from authfix_bot.java import ir
from authfix_bot.java.declarations import Method
from authfix_bot.repair.sketches.situation import own_expressions

_SPRING = "org.springframework.web.context.request"
_CURRENT_REQUEST = (
    f"(({_SPRING}.ServletRequestAttributes) {_SPRING}.RequestContextHolder.currentRequestAttributes()).getRequest()"
)
_ENDS_A_SESSION = {"invalidate", "logout"}
_SENDS_THE_BROWSER_ON = re.compile(r'(?i)redirect(?!_?ur[il]|ion)|"Location"|seeOther|\.location\(|\.forward\(')


def request_at(m: Machine, visit: Visit) -> str | None:
    named = next((each.code for each in locals_at(m, visit) if REQUEST_TYPE.fullmatch(each.type.name)), None)
    code = visit.site.method.file.code
    is_spring_mvc = b"springframework.web.bind.annotation" in code and not re.search(rb"reactor\.|\.reactive\.", code)
    return named or (_CURRENT_REQUEST if is_spring_mvc else None)


def session_at(m: Machine, visit: Visit) -> str | None:
    """A session in a local may be null, so only a parameter is taken."""
    if m.index.project.mentioning("STATELESS") or any(map(_ends_it, _up_to(m, visit))):
        return None
    parameters = (each.name for each in visit.site.method.params if each.type.simple == "HttpSession")
    return next(parameters, None) or ((request := request_at(m, visit)) and f"{request}.getSession()")


def _up_to(m: Machine, visit: Visit) -> list[Visit]:
    at = next(at for at, each in enumerate(m.visits) if each is visit)
    return [each for each in m.visits[:at] if each.state.reach.meets(visit.state.reach)]


def _ends_it(visit: Visit) -> bool:
    return any(isinstance(each, ir.Call) and each.name in _ENDS_A_SESSION for each in own_expressions(visit.site.node))


def may_lose_its_session(login: Run) -> bool:
    callers = login.machine.index.callers(login.method)
    return any(each.calls & _ENDS_A_SESSION for each in (*login.visited, *callers))


def has_a_body(method: Method) -> bool:
    return any("@RequestBody" in each.modifiers for each in method.params)


def serves_a_browser(method: Method) -> bool:
    """An API that a script calls may get neither the session's cookie nor the parameters that the provider sent."""
    is_a_page = "@Controller" in method.owner.modifiers and "@ResponseBody" not in method.modifiers
    is_posted = any(re.fullmatch(r"@(PostMapping|POST|Post)", each) for each in method.modifiers)
    sends_it_on = bool(_SENDS_THE_BROWSER_ON.search(method.file.text(method.span)))
    return (is_a_page or sends_it_on) and not (is_posted or has_a_body(method))
