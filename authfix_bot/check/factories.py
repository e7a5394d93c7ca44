"""Methods that make a checker and never see a token, such as a `@Bean JwtDecoder`.

One is judged by what its checker does with an arbitrary token.
"""

from __future__ import annotations

import re

from authfix_bot.execution import calls, entry, opaque
from authfix_bot.execution.domain import Invocation
from authfix_bot.execution.machine import Exit, Machine
from authfix_bot.execution.values import Origin, Sym, TypeValue, Value
from authfix_bot.java.declarations import Method, SourceFile, TypeDecl
from authfix_bot.java.index import Index
from authfix_bot.java.types import STRING, JavaType
from authfix_bot.libraries import catalog as libraries
from authfix_bot.nets.formula import Formula

_ADMIT = "admit"  # the model's way to run a token through a checker
_TOKEN = Sym("the token", "the token", STRING, Origin.SENDER, frozenset({"the token"}))
_MADE_ONCE = {"@Bean", "@Singleton", "@ApplicationScoped"}
_READS_A_CLAIM = re.compile(rb'get(Audience|Issuer|Expir|NotBefore)|"(aud|iss|exp|nbf)"|Names\.(AUD|ISS|EXP)')


def checker_made_by(index: Index, method: Method) -> TypeDecl | None:
    if method.returns.simple not in libraries.checker_names():
        return None
    declared = index.resolve(method.returns.name, method.owner)
    return declared if declared and declared.file.is_model and index.methods(declared, _ADMIT, 1) else None


def is_factory(index: Index, method: Method) -> bool:
    """Not where a caller uses the checker or configures it further: then the caller is judged."""
    checker = checker_made_by(index, method)
    if checker is None or not method.has_body:
        return False
    setters = {each.name for holder in index.lineage(checker) for each in holder.methods if each.name[:3] == "set"}
    return not any(
        checker_made_by(index, caller) or caller.calls & setters or _presents_tokens(index, caller.file, checker)
        for caller in index.callers(method)
    )


def _presents_tokens(index: Index, file: SourceFile, checker: TypeDecl) -> bool:
    marked = (each for holder in index.lineage(checker) for each in holder.methods)
    intakes = {each.name for each in marked if {"@Takes", "@Verifies"} & each.modifiers.keys()}
    return any(method.calls & intakes for method in file.methods)


def _way_to_own_decoder(index: Index, method: Method) -> list[str]:
    """For a static method that makes a `JwtDecoder` of the project's own, or its builder: the calls that run it."""
    made = index.resolve(method.returns.name, method.owner) if method.is_static else None

    def is_own(decoder: TypeDecl | None) -> bool:
        return bool(
            decoder
            and not decoder.file.is_model
            and decoder.kind == "class"
            and "JwtDecoder" in index.supertype_names(decoder)
        )

    if made is None or is_own(made):
        return ["decode"] * is_own(made)
    steps = (each for each in made.methods if not (each.params or each.is_static))
    return next(([each.name, "decode"] for each in steps if is_own(index.resolve(each.returns.name, made))), [])


def run_method(m: Machine, method: Method) -> list[Exit]:
    """Runs any method. A factory's exits are those of its checker."""
    way = [_ADMIT] if is_factory(m.index, method) else _way_to_own_decoder(m.index, method)
    if not way:
        return entry.run_method(m, method)
    m.setting_up = bool(_MADE_ONCE & method.modifiers.keys())
    entry.run_method(m, method)
    m.setting_up = False
    m.visits[:] = [visit._replace(in_setup=True) for visit in m.visits]
    user = _user_that_checks(m.index, method) if way == [_ADMIT] else None
    for left in m.take(0, lambda each: each.kind == "return"):
        for condition, made in _options(m, left):
            m.state, m.site = left.state.where(condition), left.site
            checker = calls.send(m, made, way[0], []) if way[1:] else made
            admitted = calls.send(m, checker, way[-1], [_TOKEN])
            if user:
                opaque.call(m, Invocation(TypeValue(JavaType(user)), "validate", [admitted], discarded=True))
                m.effects[:] = [each for each in m.effects if not each.key.startswith(f"{user}.validate(")]
            m.step("return")
            m.leave("return", admitted)
    return m.exits


def _options(m: Machine, left: Exit) -> list[tuple[Formula, Value]]:
    """The checkers that the method made itself. One that it only passes on is not its business."""
    m.state = left.state
    return [(condition, made) for condition, made in m.feasible(left.value) if not isinstance(made, Sym)]


def _user_that_checks(index: Index, method: Method) -> str | None:
    """A class that is handed such a checker and reads claims after it, so that it may make up for the checker."""
    checker = checker_made_by(index, method)
    assert checker is not None
    family = [each.name for each in index.lineage(checker) if index.methods(each, _ADMIT, 1)]
    files = (file for name in family for file in index.project.mentioning(name) if file is not method.file)
    users = (file for file in files if _READS_A_CLAIM.search(file.code) and _presents_tokens(index, file, checker))
    return next((file.types[0].name for file in users), None)
