"""Results to render, made without the engine."""

import difflib
from dataclasses import replace

from authfix_bot.result import (
    AlignedValue,
    Attempt,
    Counterexample,
    Finding,
    Gate,
    Outcome,
    Patch,
    Result,
    SkippedFile,
    Step,
    Verdict,
)

PATH = "src/main/java/org/example/TokenReader.java"
BEFORE = """\
class TokenReader {
\tString read(Claims claims) {
\t\tif (!issuer.equals(claims.iss()) && !claims.aud().contains(clientId)) {
\t\t\tthrow new BadToken("not for us");
\t\t}
\t\treturn claims.sub();
\t}
}
"""
AFTER = BEFORE.replace("&&", "||")


def diff_of(before, after):
    return "".join(difflib.unified_diff(before.splitlines(True), after.splitlines(True), f"a/{PATH}", f"b/{PATH}"))


COUNTEREXAMPLE = Counterexample(
    summary='token.aud = ["other-client"] is accepted at line 6',
    input={"token.aud": '["other-client"]', "config.client_id": '"portal"'},
    path=(
        Step(PATH, 2, "TokenReader.read", "enter", "String read(Claims claims) {"),
        Step(PATH, 3, "TokenReader.read", "branch", "!issuer.equals(claims.iss())", "false"),
        Step(PATH, 6, "TokenReader.read", "accept", "return claims.sub();"),
    ),
    program_marking=("TokenReader.read:6",),
    spec_marking=("received",),
    failing_transition="compare",
    program_event="accept",
    spec_event="compare the audience",
    program_guard="token.iss == config.issuer",
    spec_guard="config.client_id in token.aud",
)
VIOLATION = Finding(
    rule="aud-contains-client",
    category="aud",
    verdict=Verdict.VIOLATES,
    path=PATH,
    line=6,
    method="TokenReader.read",
    message="A token meant for another client is accepted.",
    counterexample=COUNTEREXAMPLE,
    alignment=(AlignedValue("config.client_id", "clientId", "a field, by its name"),),
    assumptions=("Claims.sub does not refuse the token.",),
)
SOUND = Finding("exp-not-passed", "exp", Verdict.CONFORMS, PATH, 2, "TokenReader.read", "The rule holds.")
UNDECIDED = Finding("nonce-matches", "nonce", Verdict.UNKNOWN, PATH, 4, "Login.finish", "The budget ran out.")
HISTORY = (
    Attempt(
        1,
        "S1",
        "Drop the negation",
        diff_of(BEFORE, BEFORE.replace("!claims", "claims")),
        "counterexample",
        "another client's token still gets in",
        COUNTEREXAMPLE,
    ),
    Attempt(
        2, "S2", "Refuse always", diff_of(BEFORE, BEFORE.replace("if (", "if (true || ")), "gate 2", "good tokens fail"
    ),
    Attempt(3, "S1", "Replace `&&` with `||`", diff_of(BEFORE, AFTER), None, "all six gates passed"),
)
PATCH = Patch(
    files={PATH: AFTER.encode()},
    diff=diff_of(BEFORE, AFTER),
    changes=("Refuses the token when either the issuer or the audience is wrong.",),
    repairs=(VIOLATION,),
    gates=(
        Gate(1, "rule", "The rule holds on every accepting path."),
        Gate(2, "good input", "Good tokens still pass."),
    ),
    compilation="compiled",
    waivers=("When no client id is configured.",),
)
CHECKED = Result(
    message="One violation was found.",
    findings=(VIOLATION, SOUND, UNDECIDED),
    rules=("aud-contains-client", "exp-not-passed", "nonce-matches"),
    methods=("TokenReader.read", "Login.finish"),
    files=3,
    skipped=(SkippedFile("Broken File.java", "a syntax error at line 9"),),
)
REPAIRED = replace(CHECKED, message="One edit ends it.", outcome=Outcome.REPAIRED, patch=PATCH, history=HISTORY)
NEEDS_INPUT = replace(CHECKED, outcome=Outcome.NEEDS_INPUT, hints=("config.client_id=<Java expression>",))


def saturated(text, copies=1):
    """A repair in which every string that comes from code is `text`."""
    step = Step(text, 1, text, "branch", text, text)
    counterexample = Counterexample(
        text, {text: text}, (step,) * copies, (text,), ("received",), "compare", text, text, text, text
    )
    finding = replace(
        VIOLATION,
        path=text,
        method=text,
        message=text,
        counterexample=counterexample,
        alignment=(AlignedValue(text, text, text),),
        assumptions=(text,),
        notes=(text,),
    )
    diff = f"@@ -1 +1 @@\n-{text}\n+{text}\n{text}\n"
    attempt = Attempt(1, "S1", text, diff, "counterexample", text, counterexample)
    texts = (text,) * copies
    patch = Patch({}, diff, texts, (finding,) * copies, (Gate(1, text, text),), "compiled", texts, texts)
    return replace(
        REPAIRED,
        message=text,
        findings=(finding,) * copies,
        methods=texts,
        skipped=(SkippedFile(text, text),),
        patch=patch,
        history=(attempt,) * copies,
        hints=texts,
        advice=texts,
    )
