"""A project as the rules about one kind of message see it."""

from __future__ import annotations

from functools import cached_property, partial

from authfix_bot.java.declarations import CONSTRUCTOR, Method
from authfix_bot.nets.spec import About
from authfix_bot.protocol.acceptance import never_gets_to_its_work
from authfix_bot.protocol.exchange.flows import FlowDomain, FlowReading
from authfix_bot.protocol.exchange.kinds import DOMAINS
from authfix_bot.protocol.exchange.message import KEY
from authfix_bot.protocol.exchange.reading import MessageReading, run_on_a_message
from authfix_bot.protocol.reading import Reading
from authfix_bot.protocol.run import Run
from authfix_bot.repair.codebase import Codebase
from authfix_bot.repair.lockouts import as_meant

_BOILERPLATE = (CONSTRUCTOR, "equals", "hashCode", "toString", "build")


class MessageCodebase(Codebase):
    def __init__(self, whole: Codebase, about: About, within: MessageCodebase | None = None) -> None:
        """`within` sees a simpler kind of message, and rules out the methods that do not handle a whole one."""
        self._within = within
        super().__init__(whole.project, whole.terms)
        self.index, self.dependencies = whole.index, whole.dependencies
        self.kind = DOMAINS[about]
        self._messages: dict[Method, MessageReading | None] = {}

    def run(self, method: Method) -> Run | None:
        if method not in self._runs:
            self._runs[method] = self._attempt(method, partial(self._run_to_the_message, method))
        return self._runs[method]

    def _run_to_the_message(self, method: Method) -> Run:
        """An `==` on strings may stop every input before the message, or before the login."""
        run = partial(run_on_a_message, self.index, self.dependencies, method, self.kind)
        found = run()
        is_stopped = not found.tokens[KEY].received or never_gets_to_its_work(found)
        return run(identity_is_equality=True) if found.machine.identities and is_stopped else found

    def reading(self, method: Method) -> MessageReading | None:
        if self._within and not ((simpler := self._within.reading(method)) and simpler.domain.is_whole()):
            return None
        if method not in self._messages:
            found, read = self.run(method), FlowReading if self.kind is FlowDomain else MessageReading
            handles_one = found is not None and bool(found.tokens[KEY].received)
            self._messages[method] = (
                self._attempt(method, lambda: as_meant(read(found, self.terms), partial(read, terms=self.terms)))
                if found and handles_one
                else None
            )
        return self._messages[method]

    def readings(self, method: Method) -> list[Reading]:
        return [found] if (found := self.reading(method)) else []

    def may_handle_one(self, method: Method) -> bool:
        is_more_than_an_accessor = (
            method.name not in _BOILERPLATE and method.has_body and bool(method.calls or self.kind.about == "login")
        )
        return self.kind.may_be_handled_in(method) and is_more_than_an_accessor

    @cached_property
    def candidates(self) -> list[Method]:
        """By the words in them. Running them confirms."""
        return list(filter(self.may_handle_one, self.mentioning_it))

    @cached_property
    def mentioning_it(self) -> list[Method]:
        files = (file for file in self.project.matching(self.kind.in_file) if not file.syntax_error)
        return [method for file in files for method in file.methods]


class Codebases:
    """One project, as the rules about each kind of message see it."""

    def __init__(self, whole: Codebase) -> None:
        self.whole = whole
        self._views: dict[About, MessageCodebase] = {}

    def of_messages(self, about: About) -> MessageCodebase:
        if about not in self._views:
            self._views[about] = MessageCodebase(
                self.whole, about, self.of_messages("callback") if about == "flow" else None
            )
        return self._views[about]

    def about(self, about: About) -> Codebase:
        return self.whole if about == "token" else self.of_messages(about)
