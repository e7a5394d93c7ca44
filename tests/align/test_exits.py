"""What counts as turning a token away."""

import pytest

from tests.support.programs import FOR_US, REFUSE, login

AUD = "aud-contains-client"
SERVLET = "HttpServletRequest request, HttpServletResponse response, FilterChain chain"
TYPES = "enum Status { OK, NOT_OURS } record Outcome(String subject, String error) {} record Checked(boolean valid) {}"

RETURNS = [
    ("boolean", "false", "true"),
    ("String", "null", "claims.getSubject()"),
    ("String", '"The audience is " + claims.getAudience()', "null"),
    ("Optional<String>", "Optional.empty()", "Optional.of(claims.getSubject())"),
    ("List<String>", 'List.of("The audience is wrong")', "List.of()"),
    ("Status", "Status.NOT_OURS", "Status.OK"),
    ("Outcome", 'new Outcome(null, "It is for " + claims.getAudience())', "new Outcome(claims.getSubject(), null)"),
    ("Checked", "new Checked(false)", "new Checked(true)"),
    ("Map<String, Object>", 'Map.of("active", false)', 'Map.of("active", true)'),
    (
        "Response",
        "Response.status(401).entity(claims.getSubject()).build()",
        "Response.ok(claims.getSubject()).build()",
    ),
]


@pytest.mark.parametrize(("kind", "refusal", "success"), RETURNS, ids=[each[1] for each in RETURNS])
def test_returned_values(program, kind, refusal, success):
    sound = login(f"if (!{FOR_US}) return {refusal};", success, kind)
    broken = login(f"if (claims.getAudience().isEmpty()) return {refusal};", success, kind)
    assert program.write(sound, others=TYPES).verdict(AUD) == "conforms"
    assert program.write(broken, others=TYPES).verdict(AUD) == "violates"


SESSION = 'request.getSession().setAttribute("user", claims.getSubject());'
PASS_ON = "chain.doFilter(request, response);"
EFFECTS = [
    (f"if (!{FOR_US}) return; {SESSION}", "conforms"),
    (f"if ({FOR_US}) {SESSION} {PASS_ON}", "conforms"),
    (f"if (!{FOR_US}) {{ response.sendError(401); return; }} {PASS_ON}", "conforms"),
    (f"if (!{FOR_US}) {{ response.sendError(401); }} {PASS_ON}", "violates"),
    (f"if (!{FOR_US}) response.sendError(401); else {SESSION} {PASS_ON}", "violates"),
    (f"if (!{FOR_US}) response.setStatus(401); else {SESSION} {PASS_ON}", "violates"),
    (f"if (!{FOR_US}) request.abortWith(null); {SESSION}", "conforms"),
    (f"{SESSION} if (!{FOR_US}) {REFUSE}", "violates"),
    (f'MDC.put("user", claims.getSubject()); if (!{FOR_US}) return; {SESSION}', "conforms"),
    (f'if (!{FOR_US}) {{ response.sendRedirect("/login"); return; }} response.sendRedirect("/home");', "conforms"),
]


@pytest.mark.parametrize(("body", "verdict"), EFFECTS)
def test_effects(program, body, verdict):
    assert program.write(login(body, "", "void", SERVLET)).verdict(AUD) == verdict


def test_an_outcome_that_says_nothing_is_not_guessed_at(program):
    source = login(f"if (!{FOR_US}) return Colour.RED;", "Colour.BLUE", "Colour")
    assert program.write(source, others="enum Colour { RED, BLUE }").verdict(AUD) == "unknown"


def test_a_remembered_answer_may_outlive_the_token(program):
    check = f"if (claims.getExpirationTime().before(new Date())) {REFUSE}"
    cached = login(check).replace(
        "SignedJWT jwt", "if (seen.containsKey(idToken)) return seen.get(idToken); SignedJWT jwt"
    )
    assert program.write(login(check)).verdict("exp-not-passed") == "conforms"
    assert program.write(cached + "Map<String, String> seen;").verdict("exp-not-passed") == "unknown"
