"""Puts the repair loop's questions to Claude."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from functools import cache
from typing import TypeVar

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from pydantic import BaseModel

from authfix_bot.check.draft import Setting
from authfix_bot.llm import answers
from authfix_bot.llm.masking import Masks
from authfix_bot.llm.session import Session
from authfix_bot.llm.settings import ModelSettings
from authfix_bot.nets.spec import SpecNet
from authfix_bot.repair.advice import Blank, Briefing, Choice, Filling, Proposal, Refuted, Replacement, Suspect
from authfix_bot.resources import data_folder
from authfix_bot.result import AlignedValue, ModelUse

Answer = TypeVar("Answer", bound=BaseModel)

_REPORT = 8_000  # characters


class Claude:
    name = "Claude"

    def __init__(self, settings: ModelSettings) -> None:
        self._session, self._masks = Session(settings), Masks()

    def note(self, text: str) -> None:
        self._session.note(text)

    def use(self) -> ModelUse:
        return self._session.use

    def choose(self, report: str, guidance: str, nets: Sequence[SpecNet], methods: Sequence[str]) -> Choice:
        self._masks.learn_from_prose(f"{report[: 2 * _REPORT]}\n{guidance}")
        rules = _render("rules", nets=sorted(nets, key=lambda net: net.id))
        question = self._masked("choose", report=report, guidance=guidance, nets=nets, methods=methods)
        found = self._session.ask(_render("instructions"), rules, question, answers.Chosen)
        return Choice(found.rules, found.methods) if found else Choice((), ())

    def align(self, case: Briefing, names: Sequence[str]) -> Sequence[AlignedValue]:
        found = self._ask(case, "align", answers.Aligned, names=names)
        return [AlignedValue(each.role, each.expression, "") for each in found.roles] if found else []

    def localise(self, case: Briefing) -> Sequence[Suspect]:
        found = self._ask(case, "localise", answers.Located)
        suspects = found.suspects[:10] if found else []
        return [Suspect(each.path, each.line, self._restored(each.code), each.reason[:300]) for each in suspects]

    def propose(
        self, case: Briefing, suspects: Sequence[Suspect], blanks: Sequence[Blank], refuted: Sequence[Refuted]
    ) -> Proposal:
        found = self._ask(case, "propose", answers.Proposed, suspects=suspects, blanks=blanks, refuted=refuted[-6:])
        if found is None:
            return Proposal((), (), ())
        return Proposal(
            [Filling(each.hole, each.expression) for each in found.fillings],
            [Replacement(e.path, self._restored(e.old), self._masks.unmask(e.new, e.old)) for e in found.edits],
            [Setting(each.role, each.expression) for each in found.settings],
        )

    def _ask(self, case: Briefing, template: str, shape: type[Answer], **values: object) -> Answer | None:
        self._masks.learn_from_code(each.file for each in case.listings)
        self._masks.learn_from_prose(f"{case.report[: 2 * _REPORT]}\n{case.guidance}")
        stable = self._masked("case", case=case, report=case.report, guidance=case.guidance)
        return self._session.ask(_render("instructions"), stable, self._masked(template, case=case, **values), shape)

    def _masked(self, template: str, **values: object) -> str:
        """The fence is made from all the text, so that no text can close it."""
        values["report"] = self._masks.mask(str(values.get("report", ""))[: 2 * _REPORT])[:_REPORT]
        digest = hashlib.sha256(_render(template, fence="", **values).encode(errors="replace")).hexdigest()
        return self._masks.mask(_render(template, fence=f"data-{digest[:10]}", **values))

    def _restored(self, said: str) -> str:
        return self._masks.unmask(said, said)


def _render(template: str, **values: object) -> str:
    said = _environment().get_template(f"{template}.txt.j2").render(values).strip()
    return said.encode(errors="replace").decode()  # a report from a command line may hold lone surrogates


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(data_folder("templates") / "prompts")
    return Environment(loader=loader, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
