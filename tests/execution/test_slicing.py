"""Code that the verdict does not depend on is left out, and code that may hide a check leaves a doubt."""

import pytest

from tests.support.programs import FOR_US, REFUSE, SETTINGS, login

AUD = "aud-contains-client"
CHECK = f"if (!{FOR_US}) {REFUSE}"


def tangle(value, count=60):
    """Tests each flag twice, far apart, which no diagram of the path conditions survives."""
    first = " ".join(f"boolean a{n} = {value}.isA{n}(); if (a{n}) {value}.touch();" for n in range(count))
    return first + " ".join(f"if (a{n} && {value}.isB{n}()) throw new IllegalStateException();" for n in range(count))


def scan(count=30):
    tests = " ".join(
        f"if (text.charAt(at) == {n} && text.charAt(at + {n}) == 7) throw new IllegalStateException();"
        for n in range(count)
    )
    return f"int sum = 0; for (int at = 0; at < text.length(); at++) {{ sum += at; {tests} }}"


UNRELATED = {
    "a constructor": (
        "new Banner(theme);",
        f"class Banner {{ Banner(Theme theme) {{ {tangle('theme')} }} }}",
    ),
    "a copy constructor": (
        "if (new Copy(copy).size > 3) System.out.println();",
        "class Copy { int size; Copy(Copy other) { size = other.size; } }",
    ),
    "a loop over characters": (f"String text = theme.name(); {scan()}", ""),
    "a logger's arguments": (
        'log.debug("{}", '
        + ", ".join(f"(theme.isA{n}() ? 1 : 0)" for n in range(30))
        + ", "
        + ", ".join(f"(theme.isA{n}() && theme.isB{n}() ? theme.copy().size() : null).toString()" for n in range(30))
        + ");",
        "",
    ),
}


@pytest.mark.parametrize(("statements", "others"), UNRELATED.values(), ids=UNRELATED)
def test_unrelated_code_leaves_both_verdicts_standing(program, statements, others):
    fields = f"{SETTINGS} private Theme theme; private Copy copy; private Logger log;"
    assert program.write(login(statements + CHECK), fields, others=others).verdict(AUD) == "conforms"
    assert program.write(login(statements), fields, others=others).verdict(AUD) == "violates"


def test_a_check_that_is_sliced_away_is_undecided(program):
    helper = f"void check(List<String> to) {{ {tangle('theme')} if (!to.contains(clientId)) {REFUSE} }}"
    found = program.write(login("check(claims.getAudience());") + helper, f"{SETTINGS} private Theme theme;").finding(
        AUD
    )
    assert found.verdict == "unknown"
    assert "check(claims.getAudience())" in found.message


def test_a_comparison_by_characters_is_undecided(program):
    loop = f"String to = claims.getAudience().get(0); for (int at = 0; at < to.length(); at++) if (to.charAt(at) != clientId.charAt(at)) {REFUSE}"
    assert program.write(login(loop)).verdict(AUD) == "unknown"


def noise(count):
    return 'String note = "";' + " ".join(f'if (request.getHeader("{n}") != null) note += "{n}";' for n in range(count))


LOGS_IN = 'request.getSession().setAttribute("user", sub);'
THEN_CHECKS = f"String sub = claims.getSubject(); %s if (!{FOR_US}) return null; {LOGS_IN}"
EACH_CHARACTER = (
    "String text = request.getQueryString(); for (int at = 0; at < text.length(); at++) if (text.charAt(at) == 'd')"
)
HIDDEN = {
    "a callee's write": (
        f"strict = true; read(request); if (strict) {CHECK}",
        f'void read(HttpServletRequest request) {{ {noise(18)} if (request.getHeader("x") != null) strict = false; }}',
        "violates",
    ),
    "a callee's login": (
        THEN_CHECKS % "greet(sub, request);",
        f"void greet(String sub, HttpServletRequest request) {{ {noise(18)} {LOGS_IN} }}",
        "unknown",
    ),
    "a constructor's login": (
        THEN_CHECKS % "new Visit(sub, request);",
        f"static class Visit {{ Visit(String sub, HttpServletRequest request) {{ {noise(60)} {LOGS_IN} }} }}",
        "unknown",
    ),
    "a callee's check of a field": (
        "held = claims; vet(request);",
        f"void vet(HttpServletRequest request) {{ {noise(18)} JWTClaimsSet claims = held; {CHECK} }}",
        "conforms",
    ),
    "a callee's check of a verdict": (
        f"end({FOR_US}, request);",
        f"void end(boolean ok, HttpServletRequest request) {{ {noise(18)} if (!ok) {REFUSE} }}",
        "conforms",
    ),
    "a loop's write": (f"strict = true; {EACH_CHARACTER} strict = false; if (strict) {CHECK}", "", "violates"),
    "a loop beside a check": (f"boolean ok = {FOR_US}; {EACH_CHARACTER} ok = false; if (!ok) {REFUSE}", "", "conforms"),
    "a check in a logger's arguments": (
        'held = claims; log.info("{}", this.vet());',
        f"String vet() {{ JWTClaimsSet claims = held; {CHECK} return clientId; }}",
        "conforms",
    ),
}


@pytest.mark.parametrize(("statements", "helper", "verdict"), HIDDEN.values(), ids=HIDDEN)
def test_what_matters_is_not_lost(program, statements, helper, verdict):
    fields = f"{SETTINGS} private boolean strict; private JWTClaimsSet held; private Logger log;"
    members = login(
        statements,
        returns="null" if LOGS_IN in statements else "claims.getSubject()",
        params="HttpServletRequest request",
    )
    members = (
        members.replace("public String", "public void").replace("return null", "return")
        if LOGS_IN in statements
        else members
    )
    assert program.write(members + helper, fields).verdict(AUD) == verdict
