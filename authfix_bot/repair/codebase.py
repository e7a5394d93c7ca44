"""A project under analysis: its index, and each method's run and readings, made once."""

from __future__ import annotations

import gc
import re
from collections.abc import Callable
from functools import cached_property, partial
from typing import TypeVar

from authfix_bot import gc_tuning
from authfix_bot.java import ir
from authfix_bot.java.declarations import Method, Parameter
from authfix_bot.java.dependencies import Dependencies
from authfix_bot.java.index import Index
from authfix_bot.java.project import Project
from authfix_bot.java.source import SourceFile
from authfix_bot.libraries import catalog as libraries
from authfix_bot.nets.formula import BudgetSpentError
from authfix_bot.protocol.acceptance import Evidence
from authfix_bot.protocol.factories import is_factory
from authfix_bot.protocol.reading import Reading, Terms
from authfix_bot.protocol.run import Run, run
from authfix_bot.repair.lockouts import as_meant

CALLER_DEPTH = 3  # how far up a method's context is followed
_SPLITS_A_TOKEN = re.compile(rb'split\(\s*"(\\\\\.|\[\.])"|lastIndexOf\(\s*["\']\.["\']')
_NAMES_A_CLAIM = [  # apart, since `re` is quick only at finding a fixed start
    re.compile(each) for each in (rb'"(iss|aud|exp|alg|nonce)"', rb"Claims\b", rb"JsonWebToken\b", b"/tokeninfo")
]
_LOOKS_UP_A_CLAIM = re.compile(rb'\.(get|opt|path)\w*\(\s*"(iss|aud|exp|nonce)"|/tokeninfo')
_CLAIMS_HOLDER = re.compile(r"(?i)claims?(set)?$|payload$|jwt$|idtoken$|jsonwebtoken$")
Made = TypeVar("Made")


class Codebase:
    def __init__(self, project: Project, terms: Terms) -> None:
        self.project, self.terms, self.hints, self.solver = project, terms, terms.hints, terms.solver
        self.index = Index(project, libraries.models())
        self.dependencies = Dependencies(project)
        self.unfinished: dict[Method, str] = {}  # methods whose run was given up, and why
        self._too_large: list[Method] = []  # for a full run, as their callers are then
        self._runs: dict[Method, Run | None] = {}
        self._readings: dict[Method, list[Reading]] = {}

    def demand_claims(self) -> None:
        """From now on, every token has to carry the claims that an ID token does."""
        self.terms = self.terms._replace(claims_demanded=True)
        self._readings.clear()

    def run(self, method: Method) -> Run | None:
        if method not in self._runs:
            self._runs[method] = None
            self._runs[method] = self._run_within_budget(method)
        return self._runs[method]

    def _run_within_budget(self, method: Method) -> Run | None:
        start = partial(run, self.index, self.dependencies, method)
        if not any(each.name in method.calls and method in self.index.callers(each) for each in self._too_large):
            found = _or_its_failure(start)
            if not isinstance(found, BudgetSpentError):
                return self._kept(method, found)
        self._too_large.append(method)
        return self._attempt(method, partial(start, frugal=True))

    def _attempt(self, method: Method, make: Callable[[], Made]) -> Made | None:
        return self._kept(method, _or_its_failure(make))

    def _kept(self, method: Method, found: Made | Exception) -> Made | None:
        if isinstance(found, Exception):
            self._give_up(method, found)
            return None
        return found

    def readings(self, method: Method) -> list[Reading]:
        """One for each token that the method believes. Beside one whose claims are read, the others are cargo."""
        if method not in self._readings:
            self._readings[method] = []
            found = self.run(method)
            tokens = [token for token in found.tokens.values() if token.received] if found else []
            believed = [token for token in tokens if token.read - {"alg", "kid"}] or tokens
            try:
                readings = [self._read(found, token.key) for token in believed if found]
                used = [
                    each for each in readings if each.token.verifications or each.acceptance.evidence is Evidence.LOGIN
                ]
                self._readings[method] = used or readings
            except Exception as error:
                self._give_up(method, error)
        return self._readings[method]

    def _read(self, found: Run, key: str) -> Reading:
        def read(one: Run) -> Reading:
            return Reading(one, one.tokens[key], self.terms)

        return as_meant(read(found), read)

    def _give_up(self, method: Method, error: Exception) -> None:
        """One method that AuthFix trips over is undecided, and does not cost the verdicts on the others."""
        is_a_limit = isinstance(error, BudgetSpentError | RecursionError)
        self.unfinished[method] = str(error) if is_a_limit else f"AuthFix failed on it with {error!r}"

    @cached_property
    def token_files(self) -> list[SourceFile]:
        """The files that may handle a token, by the words in them."""
        return [
            file
            for file in self.project.files.values()
            if libraries.is_imported_by(file)
            or any(pattern.search(file.code) for pattern in _NAMES_A_CLAIM)
            or ((b"token" in file.lower_code or b"jwt" in file.lower_code) and _SPLITS_A_TOKEN.search(file.code))
        ]

    @cached_property
    def token_methods(self) -> list[Method]:
        """The methods that may take a token in. Running them confirms."""
        return [method for file in self.token_files for method in file.methods if self._may_take_a_token(method)]

    def _may_take_a_token(self, method: Method) -> bool:
        assert method.body is not None
        if is_factory(self.index, method):
            return True
        if self._may_call_an_intake(method) or _SPLITS_A_TOKEN.search(method.file.text(method.span).encode()):
            return True
        if _LOOKS_UP_A_CLAIM.search(method.file.code, method.span.start, method.span.end):
            return True
        declared: list[ir.Declare | Parameter] = [node for node in ir.walk(method.body) if isinstance(node, ir.Declare)]
        names = {each.name for each in libraries.token_types()}
        return any(
            each.type.simple in names or _CLAIMS_HOLDER.search(each.name) or _CLAIMS_HOLDER.search(each.type.simple)
            for each in declared + list(method.params)
        )

    def _may_call_an_intake(self, method: Method) -> bool:
        """`Base64.decode` and `JWSAlgorithm.parse` only share a name with one."""
        names = method.calls & libraries.intake_names()
        nodes = ir.walk(method.body) if names and method.body else ()
        calls = (node for node in nodes if isinstance(node, ir.Call | ir.MethodRef) and node.name in names)
        return not all(self._is_another_librarys(call, method) for call in calls)

    def _is_another_librarys(self, call: ir.Call | ir.MethodRef, method: Method) -> bool:
        name = call.target.id if isinstance(call.target, ir.Name) else ""
        if not name[:1].isupper() or re.search("(?i)jw[tse]$|token", name) or self.index.field(method.owner, name):
            return False
        declared = self.index.resolve(name, method.owner)
        if declared is None:
            return not name.isupper() and all(each.name != name for each in libraries.token_types())
        namesakes = (
            each for holder in self.index.lineage(declared) for each in holder.methods if each.name == call.name
        )
        return declared.file.is_model and not any("@Takes" in each.modifiers for each in namesakes)


def _or_its_failure(make: Callable[[], Made]) -> Made | Exception:
    """Frees at once what a failed attempt leaves, which may be a hundred megabytes."""
    with gc_tuning.paused():
        try:
            made = make()
        except Exception as error:
            failure = error.with_traceback(None)
        else:
            gc_tuning.keep_all()
            return made
        gc.collect(0)
        return failure
