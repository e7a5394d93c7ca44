"""Each way to write a check, once as it should be and once with a hole."""

import pytest

from tests.support.programs import FOR_US, REFUSE, login

AUD = "aud-contains-client"
LOOP = "boolean found = false; for (String each : claims.getAudience()) { %s } if (!found) { " + REFUSE + " }"

PAIRS = {
    "flag in a loop": (LOOP % "found |= each.equals(clientId);", LOOP % "found = true;"),
    "labelled break": (
        f"scan: {{ for (String each : claims.getAudience()) if (clientId.equals(each)) break scan; {REFUSE} }}",
        f"scan: {{ for (String each : claims.getAudience()) if (!each.isEmpty()) break scan; {REFUSE} }}",
    ),
    "counted loop": (
        "List<String> all = claims.getAudience(); int at = 0;"
        f"while (at < all.size() && !all.get(at).equals(clientId)) at++; if (at == all.size()) {REFUSE}",
        "List<String> all = claims.getAudience(); int at = 0;"
        f"while (at < all.size() && !all.get(at).equals(clientId)) at++; if (at > all.size()) {REFUSE}",
    ),
    "stream": (
        f"if (claims.getAudience().stream().noneMatch(clientId::equals)) {REFUSE}",
        f"if (claims.getAudience().stream().noneMatch(each -> each.startsWith(clientId))) {REFUSE}",
    ),
    "optional": (
        "Optional.of(claims).filter(c -> c.getAudience().contains(clientId)).orElseThrow();",
        "Optional.of(claims).filter(c -> c.getAudience().contains(clientId)).orElse(claims);",
    ),
    "catch": (
        f"try {{ if (!{FOR_US}) {REFUSE} }} catch (IllegalStateException e) {{ }}",
        f"try {{ if (!{FOR_US}) {REFUSE} }} catch (RuntimeException e) {{ }}",
    ),
    "finally": (
        f"try {{ if (!{FOR_US}) {REFUSE} }} finally {{ System.out.println(1); }}",
        f"try {{ if (!{FOR_US}) {REFUSE} }} finally {{ if (claims != null) return claims.getSubject(); }}",
    ),
    "switch": (
        f"switch ({FOR_US} ? 1 : 0) {{ case 1: break; default: {REFUSE} }}",
        f"switch ({FOR_US} ? 1 : 0) {{ case 0: System.out.println(0); case 1: break; default: {REFUSE} }}",
    ),
    "null dereference": (
        f"String ours = {FOR_US} ? clientId : null; ours.length();",
        f'String ours = {FOR_US} ? clientId : ""; ours.length();',
    ),
    "assert": (f"if (!{FOR_US}) {REFUSE}", f"assert {FOR_US};"),
    "logging": (f"if (!{FOR_US}) {REFUSE}", f"if (log.isDebugEnabled() && !{FOR_US}) {REFUSE}"),
    "string builder": (
        f'var wrong = new StringBuilder(); if (!{FOR_US}) wrong.append("aud"); if (wrong.length() > 0) {REFUSE}',
        f'var wrong = new StringBuilder(); if (wrong.length() > 0) {REFUSE} if (!{FOR_US}) wrong.append("aud");',
    ),
    "atomic": (
        "var seen = new AtomicBoolean(); claims.getAudience().forEach(a -> { if (a.equals(clientId)) seen.set(true); });"
        f"if (!seen.get()) {REFUSE}",
        f"var seen = new AtomicBoolean(); claims.getAudience().forEach(a -> seen.set(true)); if (!seen.get()) {REFUSE}",
    ),
}


@pytest.mark.parametrize(("sound", "broken"), PAIRS.values(), ids=PAIRS)
def test_a_check_is_told_from_its_broken_twin(program, sound, broken):
    assert program.write(login(sound)).verdict(AUD) == "conforms"
    assert program.write(login(broken)).verdict(AUD) == "violates"


def test_unrelated_branches_do_not_multiply(program):
    noise = " ".join(f"if (options.isOn{number}()) count++;" for number in range(40))
    source = login(f"int count = 0; {noise} if (!{FOR_US}) {REFUSE}", params="Options options")
    assert program.write(source).verdict(AUD) == "conforms"


@pytest.mark.parametrize(("body", "verdict"), [(f"if (!{FOR_US}) {REFUSE}", "conforms"), ("", "violates")])
def test_a_body_in_another_file_is_read_and_not_trusted_for_its_name(program, body, verdict):
    helper = f"static void verifyAudience(com.nimbusds.jwt.JWTClaimsSet claims, String clientId) {{ {body} }}"
    (program.folder / "Checks.java").write_text(f"package shop; class Checks {{ {helper} }}")
    assert program.write(login("Checks.verifyAudience(claims, clientId);")).verdict(AUD) == verdict


def test_an_overload_is_chosen_by_the_declared_type(program):
    overloads = f"void check(Object claims) {{ }} void check(JWTClaimsSet claims) {{ if (!{FOR_US}) {REFUSE} }}"
    assert program.write(login("check(claims);") + overloads).verdict(AUD) == "conforms"
    assert program.write(login("Object held = claims; check(held);") + overloads).verdict(AUD) == "violates"


def test_a_check_that_a_subclass_turns_off_does_not_conform(program):
    hook = f"protected void check(JWTClaimsSet claims) {{ if (!{FOR_US}) {REFUSE} }}"
    lax = "class LaxLogin extends Login { protected void check(JWTClaimsSet claims) { } }"
    assert program.write(login("check(claims);") + hook, others=lax).verdict(AUD) == "unknown"


def test_the_counterexample_has_an_input_a_path_and_both_markings(program):
    found = program.write(login(f'if (!{FOR_US}) System.out.println("odd");')).finding(AUD)
    example, lines = found.counterexample, program.file.read_text().splitlines()
    assert example.input == {"token.aud": '["other-client"]', "config.client_id": '"our-client"'}
    assert [(step.code, step.detail) for step in example.path if step.kind == "branch"][-1] == (f"!{FOR_US}", "true")
    assert lines[found.line - 1].strip() == example.path[-1].code == "return claims.getSubject();"
    assert (example.spec_marking, example.failing_transition) == (("received",), "compare")
    assert example.program_marking == (f"Login.login:{found.line}",)
