"""The good and bad logins that are presented to a generated program, and the one that a counterexample describes."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from authfix_bot.result import Finding
from benchmarks.validators.programs import Program
from benchmarks.validators.replay import recipe_for
from tests.libraries.jars import rules_broken_by
from tests.support.jvm.tokens import ACCESS_TOKEN, ALL_TOKENS, BAD_TOKENS, Recipe, half_hash

CALLBACK_RULES = {
    "state": "state-matches",
    "at_hash": "at-hash-matches",
    "c_hash": "c-hash-matches",
    "sub": "userinfo-sub-matches",
}
GOOD = frozenset({"good", "aud-array"})
_CODE_HASH = half_hash("code-1")
_ORDINARY = {"code": "code-1", "state": "state-1", "kept": "state-1", "sub": "user-1"}
# For each rule, what the sender gives and what it should be.
_COMPARED = {
    "state-matches": ("response.state", "sent.state"),
    "at-hash-matches": ("token.at_hash", "response.access_token_hash"),
    "c-hash-matches": ("token.c_hash", "response.code_hash"),
    "userinfo-sub-matches": ("userinfo.sub", "token.sub"),
}


@dataclass(frozen=True)
class Login:
    id_token: Recipe = field(default_factory=Recipe)
    access_token: Recipe = ACCESS_TOKEN
    # The callback's code and state, the state kept in the session, and UserInfo's sub. None leaves one out.
    changes: Mapping[str, str | None] = field(default_factory=dict)
    breaks: str = ""

    @property
    def token(self) -> Recipe:
        return replace(self.id_token, claims={"c_hash": _CODE_HASH, **self.id_token.claims})

    @property
    def query(self) -> str:
        given = {**_ORDINARY, **self.changes}
        return "&".join(f"{name}={value.encode().hex()}" for name, value in given.items() if value is not None)


def _with_a_wrong_value(rule: str, form: str | None) -> Login:
    """`form` has {} for the right value. None leaves the value out."""
    if rule == "at-hash-matches":
        return Login(Recipe(claims={"at_hash": None}) if form is None else Recipe(at_hash_form=form), breaks=rule)
    if rule == "c-hash-matches":
        return Login(Recipe(claims={"c_hash": form and form.format(_CODE_HASH)}), breaks=rule)
    name = "state" if rule == "state-matches" else "sub"
    return Login(changes={name: form and form.format(_ORDINARY[name])}, breaks=rule)


_OF_TOKENS = {name: Login(ALL_TOKENS[name]) for name in (*GOOD, *BAD_TOKENS)}
_OF_CALLBACKS = {
    **{name: _OF_TOKENS[name] for name in GOOD},
    **{
        name.format(topic): _with_a_wrong_value(rule, form)
        for topic, rule in CALLBACK_RULES.items()
        for name, form in {"wrong-{}": "another", "{}-with-suffix": "{}0", "no-{}": None}.items()
    },
    "no-login-started": Login(changes={"kept": None}, breaks="state-matches"),
    "no-login-started-no-state": Login(changes={"kept": None, "state": None}, breaks="state-matches"),
}


def logins_for(program: Program) -> Mapping[str, Login]:
    return _OF_CALLBACKS if program.is_a_callback else _OF_TOKENS


def broken_by(program: Program, accepted: set[str]) -> set[str]:
    return (
        {_OF_CALLBACKS[name].breaks for name in accepted - GOOD} if program.is_a_callback else rules_broken_by(accepted)
    )


def is_about_the_access_token(finding: Finding) -> bool:
    return any((each.role, each.expression) == ("token", "accessToken") for each in finding.alignment)


def login_in(finding: Finding) -> Login:
    assert finding.counterexample
    given = finding.counterexample.input
    if finding.rule not in _COMPARED:
        return Login(access_token=recipe_for(given)) if is_about_the_access_token(finding) else Login(recipe_for(given))
    sent, expected = (None if given[name] == "absent" else json.loads(given[name]) for name in _COMPARED[finding.rule])
    form = sent and sent.replace("{", "{{").replace("}", "}}")
    login = _with_a_wrong_value(finding.rule, form.replace(expected, "{}") if form and expected else form)
    if finding.rule == "state-matches":
        return replace(login, changes={"state": sent, "kept": expected})
    return login
