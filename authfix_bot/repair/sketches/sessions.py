"""The HTTP session in which a login's state or nonce can be kept, and when it cannot be relied on."""

from __future__ import annotations

import re

from authfix_bot.align.browser import ends_a_session, is_a_servlet_request
from authfix_bot.align.in_reach import locals_at
from authfix_bot.execution.machine import Machine, Visit
from authfix_bot.repair.sketches.situation import own_expressions

_SPRING = "org.springframework.web.context.request"
_CURRENT_REQUEST = (
    f"(({_SPRING}.ServletRequestAttributes) {_SPRING}.RequestContextHolder.currentRequestAttributes()).getRequest()"
)


def request_at(m: Machine, visit: Visit) -> str | None:
    named = next((each.code for each in locals_at(m, visit) if is_a_servlet_request(each.type)), None)
    code = visit.site.method.file.code
    is_spring_mvc = b"springframework.web.bind.annotation" in code and not re.search(rb"reactor\.|\.reactive\.", code)
    return named or (_CURRENT_REQUEST if is_spring_mvc else None)


def session_at(m: Machine, visit: Visit) -> str | None:
    """A session in a local may be null, so only a parameter is taken."""
    if m.index.project.mentioning("STATELESS") or any(
        ends_a_session(node) for each in _up_to(m, visit) for node in own_expressions(each.site.node)
    ):
        return None
    parameters = (each.name for each in visit.site.method.params if each.type.simple == "HttpSession")
    return next(parameters, None) or ((request := request_at(m, visit)) and f"{request}.getSession()")


def _up_to(m: Machine, visit: Visit) -> list[Visit]:
    at = next(at for at, each in enumerate(m.visits) if each is visit)
    return [each for each in m.visits[:at] if each.state.reach.meets(visit.state.reach)]
