"""Guards, hints and reports that make no sense get a message, never a traceback."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from authfix_bot.errors import InputError
from authfix_bot.nets.guards import GuardError, check_types, compile_guard
from authfix_bot.result import Outcome
from tests.nets.test_rules import TYPES, Given
from tests.support.programs import Program, login

QUICK = settings(deadline=None, derandomize=True, database=None)
GUARD_WORDS = "s n flag token.aud has( several( ( ) , and or not in == != < >= + - * / ** 1 1.5 'x' b'x' True None [ ] . lambda: \\ \0"
JAVA_WORDS = 'clientId issuer claims this null new String ( ) . , [0] "x" + ? : -> :: { } ; // /* getSubject() 1 class (int) \\u0022 = ++'


def made_of(words):
    return st.lists(st.sampled_from(words.split(" ")), max_size=9).map(" ".join) | st.text(max_size=20)


@settings(QUICK, max_examples=500)
@given(made_of(GUARD_WORDS))
def test_a_guard_is_refused_or_has_a_meaning(guard):
    with suppress(GuardError):
        check_types(guard, TYPES)
        assert compile_guard(guard, Given(s="x", n=1, aud=["x"])) is not None


@pytest.mark.parametrize(
    "guard", ["not " * 5000 + "flag", "(" * 500 + "flag" + ")" * 500, "n" + " + n" * 5000 + " < 1", "n < " + "9" * 5000]
)
def test_a_huge_guard_is_refused(guard):
    with pytest.raises(GuardError):
        check_types(guard, TYPES)


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return Program(tmp_path_factory.mktemp("fuzzed")).write(login())


@settings(QUICK, max_examples=120)
@given(role=st.sampled_from(["client_id=", "config.key=", "state=", "=", ""]), code=made_of(JAVA_WORDS))
def test_a_hint_is_refused_or_used(program, role, code):
    with suppress(InputError):
        assert program.repair("aud-contains-client", hints=(role + code,)).outcome in set(Outcome)


@pytest.mark.parametrize(
    "noise", ["at ", "at a.", "A.java:", "https://", "<!--", "the issuer, ", "aB", "no ", "state "]
)
def test_a_huge_report_is_read(program, noise):
    assert program.repair(report=f"A token for another client logs in. {noise * 20_000}").outcome in set(Outcome)
