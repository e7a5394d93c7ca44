"""From a person's words to rules and methods."""

import pytest

from authfix_bot.errors import InputError
from authfix_bot.locate.report_words import nets_for
from authfix_bot.nets.catalog import load_catalog
from tests.support.programs import SOUND, login


@pytest.mark.parametrize(
    ("report", "rules"),
    [
        ("My stale JWT from months ago still gets me in", ["exp-not-passed"]),
        ("Tokens without an exp claim are accepted", ["exp-not-passed", "exp-present"]),
        ("I can log in with a token that was issued to a different app", ["aud-contains-client"]),
        ("Tokens of another tenant are accepted", ["iss-matches"]),
        ("A captured ID token can be replayed", ["nonce-matches", "nonce-present"]),
        ("I changed the claims by hand, and the forged token worked", ["signature-valid"]),
        ("The button is the wrong colour, and my trial has expired", []),
        ("The login page is slow", []),
        ("An expired authorization code can still be swapped for a token", ["code-not-expired"]),
        ("Login works with a valid password only", []),
    ],
)
def test_a_report_chooses_rules(report, rules):
    assert sorted(net.id for net in nets_for(report, load_catalog())) == rules


def test_a_report_about_something_else_gets_a_plain_answer(program):
    result = program.write(login(SOUND)).repair(report="The login page is slow")
    assert (result.outcome, result.findings, result.patch) == ("unknown", (), None)
    assert "does not describe a fault" in result.message


@pytest.fixture
def two_ways_in(program):
    return program.write(login() + login().replace("login", "loginFromApp"))


def repaired_methods(result):
    return [each.method for each in result.patch.repairs]


def test_every_site_is_mended_unless_one_is_named(two_ways_in):
    report = "takes a token that is meant for another client"
    assert repaired_methods(two_ways_in.repair(report=f"The shop {report}")) == ["Login.login", "Login.loginFromApp"]
    assert repaired_methods(two_ways_in.repair(report=f"loginFromApp {report}")) == ["Login.loginFromApp"]
    assert repaired_methods(two_ways_in.repair("aud-contains-client", method="shop.Login.login")) == ["Login.login"]


def test_an_alert_points_at_a_method_by_its_line(two_ways_in):
    line = len(two_ways_in.file.read_text().splitlines()) - 4
    result = two_ways_in.repair("aud-contains-client", positions=(("Login.java", line),))
    assert repaired_methods(result) == ["Login.loginFromApp"]


@pytest.mark.parametrize(
    ("method", "cause"),
    [("login", "Class.method"), ("Shop.login", "no class Shop"), ("Login.logon", "it has login, loginFromApp")],
)
def test_a_method_that_is_not_there_is_an_error(two_ways_in, method, cause):
    with pytest.raises(InputError, match=cause):
        two_ways_in.check(method=method)
