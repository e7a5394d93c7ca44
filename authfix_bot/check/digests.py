"""The JDK's calls that make at_hash and c_hash. They neither fail nor give null, so they hide no check."""

from __future__ import annotations

import re

from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Machine
from authfix_bot.execution.symbols import dereference, derive, describe, taint_of
from authfix_bot.execution.values import Sym

_OF_EVERY_JDK = re.compile(r'MessageDigest\.getInstance\("SHA-(256|384|512)"\)')
_RESHAPES = re.compile(r"Arrays\.copyOf(Range)?|Base64\.get\w*Encoder\(\)[\w.()]*\.encode(ToString)?")


def call(m: Machine, invocation: Invocation) -> Sym | None:
    name, args = invocation.name, invocation.args
    if name not in ("getInstance", "digest", "copyOf", "copyOfRange", "encode", "encodeToString") or not args:
        return None
    called = f"{describe(m, invocation.receiver)}.{name}"
    if name == "getInstance":
        is_known = bool(_OF_EVERY_JDK.fullmatch(f"{called}({describe(m, args[0])})"))
    elif name == "digest":
        is_known = bool(_OF_EVERY_JDK.match(called))
    else:
        is_known = bool(_RESHAPES.fullmatch(called)) and any(map(_OF_EVERY_JDK.match, taint_of(m, args)))
    if not is_known:
        return None
    dereference(m, args[0])
    return derive(m, called, args)
