"""Guards and nets on concrete inputs."""

from dataclasses import replace

import pytest

from authfix_bot.nets.catalog import load_catalog
from authfix_bot.nets.check import ANY_DUTY, Walk
from authfix_bot.nets.formula import FALSE, TRUE, Logic
from authfix_bot.nets.guards import GuardError, check_types, compile_guard
from authfix_bot.nets.spec import SpecTransition
from authfix_bot.nets.terms import const, var

RUN = [("receive", TRUE), ("accept", TRUE)]
TYPES = {"s": "string", "n": "number", "flag": "boolean", "token.aud": "list"}


class Given:
    """Names have `_` for the dot, and may leave out `token`. What is not given is false or absent."""

    def __init__(self, **known):
        self.logic, self.known = Logic(), known

    def _find(self, name):
        return self.known.get(name.replace(".", "_"), self.known.get(name.removeprefix("token."), []))

    def values(self, name):
        found = self._find(name)
        return [(TRUE, const(each)) for each in (found if isinstance(found, list) else [found])]

    def truth(self, name):
        return TRUE if self._find(name) else FALSE


class Flags:
    def __init__(self):
        self.logic = Logic()

    def truth(self, name):
        return self.logic.holds(var(name, "boolean"))


@pytest.mark.parametrize(
    ("guard", "cause"),
    [
        ("s ==", "cannot parse"),
        ("token.iss == s", "`token.iss` is not a declared variable"),
        ("s", "`s` is a string where a boolean is needed"),
        ("flag and n", "`n` is a number where a boolean"),
        ("not s", "`s` is a string where a boolean"),
        ("s == n", "`n` is a number where a string"),
        ("s < 1", "`s` is a string where a number"),
        ("n + s > 1", "`s` is a string where a number"),
        ("s in s", "where a list"),
        ("n in token.aud", "where a string"),
        ("several(s)", "where a list"),
        *((text, "not in the guard language") for text in ("has(flag)", "0 < n < 2", "n / 2 > 1", "len(s) > 1")),
    ],
)
def test_ill_typed_guards(guard, cause):
    with pytest.raises(GuardError, match=cause):
        check_types(guard, TYPES)


@pytest.mark.parametrize(
    ("guard", "present", "absent"),
    [
        ("", True, True),
        ("n < 2 or n > 2", False, False),
        ("n <= 2 and n >= 2", True, False),
        ("1 < n and n * 3 - 1 == n + 3", True, False),
        ("n <= 1 or n >= 3", False, False),
        ("s != 'a'", False, True),
        ("s in token.aud", True, False),
        ("s not in token.aud", False, True),
        ("has(s) and several(token.aud)\n and not flag", True, False),
    ],
)
def test_meaning_of_guards(guard, present, absent):
    check_types(guard, TYPES)
    assert bool(compile_guard(guard, Given(n=2, s="a", aud=["b", "a"]))) == present
    assert bool(compile_guard(guard, Given())) == absent


ISSUER, CLIENT, NONCE = {"config_issuer": "https://op"}, {"config_client_id": "us"}, {"sent_nonce": "n"}
CASES = [
    ("signature-valid", {"signature_valid": True}, "required"),
    ("signature-valid", {"alg": "RS256", "signed": True}, "refused"),
    ("signature-valid", {"alg": "none"}, "refused"),
    ("signature-valid", {"alg": "none", "config_unsigned_allowed": True}, "waiver"),
    ("signature-valid", {"alg": "RS256", "config_unsigned_allowed": True}, "refused"),
    ("signature-valid", {"from_token_endpoint": True}, "waiver"),
    ("signature-valid", {"encrypted": True}, "waiver"),
    ("signature-valid", {"encrypted": True, "signed": True}, "refused"),
    ("alg-not-none", {"alg": "RS256"}, "required"),
    ("alg-not-none", {"alg": "none"}, "refused"),
    ("alg-not-none", {"alg": "none", "signature_valid": True}, "tolerated"),
    ("alg-not-none", {"alg": "none", "config_unsigned_allowed": True}, "waiver"),
    ("alg-not-none", {"alg": "none", "from_token_endpoint": True}, "waiver"),
    ("alg-matches", {"alg": "RS256", "signed_with": "RS256", "signature_valid": True}, "required"),
    ("alg-matches", {"alg": "HS256", "signed_with": "RS256", "signature_valid": True}, "refused"),
    ("alg-registered", {"token_alg": "RS256", "config_alg": "RS256"}, "required"),
    ("alg-registered", {"token_alg": "HS256", "config_alg": "RS256"}, "refused"),
    ("alg-registered", {"token_alg": "HS256"}, "waiver"),
    ("iss-matches", {**ISSUER, "iss": "https://op"}, "required"),
    ("iss-matches", {**ISSUER, "iss": "https://op/"}, "refused"),
    ("iss-matches", {**ISSUER, "iss": "https://OP"}, "refused"),
    ("iss-matches", {**ISSUER, "iss": "https://other", "from_token_endpoint": True}, "refused"),
    ("iss-matches", ISSUER, "tolerated"),
    ("iss-matches", {"iss": "https://op"}, "waiver"),
    ("iss-present", {**ISSUER, "iss": "https://other"}, "required"),
    ("iss-present", ISSUER, "refused"),
    ("iss-present", {}, "waiver"),
    ("aud-contains-client", {**CLIENT, "aud": ["us"]}, "required"),
    ("aud-contains-client", {**CLIENT, "aud": ["them", "us"], "azp": "us"}, "required"),
    ("aud-contains-client", {**CLIENT, "aud": ["them", "us"]}, "tolerated"),
    ("aud-contains-client", {**CLIENT, "aud": ["them"], "azp": "us"}, "refused"),
    ("aud-contains-client", CLIENT, "tolerated"),
    ("aud-contains-client", {"aud": ["them"]}, "waiver"),
    ("aud-present", {**CLIENT, "aud": ["them"]}, "required"),
    ("aud-present", CLIENT, "refused"),
    ("aud-present", {}, "waiver"),
    ("exp-not-passed", {"now": 99, "exp": 100}, "required"),
    ("exp-not-passed", {"now": 100, "exp": 100}, "tolerated"),
    ("exp-not-passed", {"now": 700, "exp": 100}, "tolerated"),
    ("exp-not-passed", {"now": 701, "exp": 100}, "refused"),
    ("exp-not-passed", {"now": 1}, "required"),
    ("exp-not-passed", {"now": 1, "claims_required": True}, "tolerated"),
    ("exp-present", {"claims_required": True, "exp": 0}, "required"),
    ("exp-present", {"claims_required": True}, "refused"),
    ("exp-present", {}, "required"),
    ("nonce-matches", {**NONCE, "nonce": "n"}, "required"),
    ("nonce-matches", {**NONCE, "nonce": "old"}, "refused"),
    ("nonce-matches", NONCE, "tolerated"),
    ("nonce-matches", {"nonce": "n"}, "waiver"),
    ("nonce-present", {**NONCE, "nonce": "old"}, "required"),
    ("nonce-present", NONCE, "refused"),
    ("nonce-present", {}, "waiver"),
    ("nbf-reached", {"now": 100, "nbf": 99}, "required"),
    ("nbf-reached", {"now": 100, "nbf": 700}, "tolerated"),
    ("nbf-reached", {"now": 100, "nbf": 701}, "refused"),
    ("nbf-reached", {"now": 100}, "required"),
    ("azp-matches", {**CLIENT, "is_id_token": True, "azp": "us"}, "required"),
    ("azp-matches", {**CLIENT, "is_id_token": True, "azp": "them"}, "refused"),
    ("azp-matches", {**CLIENT, "is_id_token": True}, "required"),
    ("azp-matches", {**CLIENT, "azp": "them"}, "required"),
    ("logout-event", {"is_logout_token": True, "logout_event": True}, "required"),
    ("logout-event", {"is_logout_token": True}, "refused"),
    ("logout-event", {}, "required"),
    ("logout-no-nonce", {"is_logout_token": True}, "required"),
    ("logout-no-nonce", {"is_logout_token": True, "nonce": "n"}, "refused"),
    ("logout-no-nonce", {"nonce": "n"}, "required"),
]


@pytest.mark.parametrize(("rule", "known", "expected"), CASES)
def test_rules_and_their_exceptions(rule, known, expected):
    walk = Walk(load_catalog().nets[rule], Given(**known), RUN)
    assert next((duty for duty in ANY_DUTY if walk.finishes([duty, "required"])), "refused") == expected


def step(name, inputs, outputs, guard="", event=None, duty="required"):
    return SpecTransition(name, name, event, guard, duty, tuple(inputs.split()), tuple(outputs.split()))


def net_of(*transitions):
    return replace(load_catalog().nets["iss-matches"], transitions=transitions, initial=("start",), final=("end",))


FORK = net_of(
    step("receive", "start", "left right", event="receive"),
    step("waive_a", "left", "left_done", "w", duty="waiver"),
    step("check_a", "left", "left_done", "a"),
    step("check_b", "right", "right_done", "b"),
    step("accept", "left_done right_done", "end", event="accept"),
)


def test_concurrent_branches_must_both_reach_the_join():
    scope = Flags()
    a, b, w = map(scope.truth, "abw")
    walk = Walk(FORK, scope, RUN)
    assert walk.finishes() is (a | w) & b
    assert walk.finishes(["required"]) is a & b
    assert walk.finishes(without=FORK.transitions[2]) is w & b


@pytest.mark.parametrize(
    ("true", "marking", "blamed"), [("a", {"left_done", "right"}, "check_b"), ("b", {"left", "right_done"}, "check_a")]
)
def test_the_branch_that_lags_is_blamed(true, marking, blamed):
    stuck = Walk(FORK, Flags(), RUN).stuck({var(true, "boolean"): True})
    assert (stuck.marking, stuck.transition.id) == (marking, blamed)


def test_a_step_that_was_taken_is_not_blamed_when_a_shortcut_passes_it():
    net = net_of(
        step("shortcut", "start", "late", "s"),
        step("first", "start", "early"),
        step("second", "early", "late"),
        step("last", "late", "end", "z"),
    )
    assert Walk(net, Flags(), []).stuck({}).transition.id == "last"


def test_events_count_in_order_and_on_their_own_paths():
    scope = Flags()
    a, b, p, q = map(scope.truth, "abpq")
    assert Walk(FORK, scope, [("receive", p), ("accept", q)]).finishes(["required"]) is a & b & p & q
    assert Walk(FORK, scope, RUN[::-1]).finishes() is FALSE
