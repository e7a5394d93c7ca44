"""An alignment says what the code is. It cannot say that a rule holds."""

from dataclasses import replace

import pytest
import yaml

from authfix_bot import pipeline
from authfix_bot.align.file_format import as_yaml, read_alignment
from authfix_bot.align.kinds.by_name import guessers
from authfix_bot.errors import InputError
from authfix_bot.nets.catalog import load_catalog
from authfix_bot.request import Request
from tests.support.checker import Checker
from tests.support.programs import FOR_US, REFUSE, SETTINGS, login

AUD = "aud-contains-client"
IS_OURS = "config.client_id in token.aud"
OTHERS = f"{SETTINGS} private Desk desk; private java.util.logging.Logger log;"


@pytest.fixture
def file(tmp_path):
    def write(method="Login.login", rules=(AUD,), **said):
        path = tmp_path / "alignment.yml"
        path.write_text(yaml.safe_dump({"version": 1, "entries": [{"method": method, "rules": [*rules], **said}]}))
        return path

    return write


def checker_of(program, file):
    return Checker(program.folder, read_alignment(file, load_catalog()), guessers(False))


@pytest.mark.parametrize(
    "value",
    [
        {"expression": 'request.getParameter("app")'},
        {"expression": 'request.getHeader("X-App")', "author": "claude"},
        {"expression": "claims.getSubject()"},
        {"expression": "wanted", "within": "Login.login"},
    ],
    ids=str,
)
def test_an_expected_value_that_the_sender_controls_is_refused(program, file, value):
    check = f'String wanted = request.getParameter("app"); if (!claims.getAudience().contains(wanted)) {REFUSE}'
    program.write(login(check, params="HttpServletRequest request"))
    with pytest.raises(InputError, match=r"alignment.yml, line \d+: .* cannot be config.client_id, since the sender"):
        program.check(alignment=file(values=[{**value, "variable": "config.client_id"}]))


@pytest.mark.parametrize("author", ["maintainer", "inference"])
def test_a_state_that_the_sender_controls_is_refused_whoever_is_named_as_its_author(code, file, author):
    folder = code("""TokenClient oauthClient;
        void callback(HttpServletRequest request) {
            if (!request.getParameter("echo").equals(request.getParameter("state"))) throw new SecurityException();
            request.getSession().setAttribute("user", oauthClient.exchange(request.getParameter("code")));
        }""")
    value = {"expression": 'request.getParameter("echo")', "variable": "sent.state", "author": author}
    with pytest.raises(InputError, match=r"cannot be sent\.state, since the sender controls it"):
        pipeline.check(
            Request(folder, alignment=file("OAuth.callback", ["state-matches"], kind="callback", values=[value]))
        )


@pytest.mark.parametrize(
    ("call", "head", "idle", "contract"),
    [
        ("vet(claims);", "void vet(JWTClaimsSet c)", 'log.info("Seen " + c);', {"throws_unless": IS_OURS}),
        (f"if (!vet(claims)) {REFUSE}", "boolean vet(JWTClaimsSet c)", "return true;", {"true_when": IS_OURS}),
        (f"if (!vet(claims)) {REFUSE}", "boolean vet(JWTClaimsSet c)", 'log.info("Seen " + c); return true;', {"true_when": IS_OURS}),
        (f"if (!vet(claims.getAudience().get(0), clientId)) {REFUSE}", "boolean vet(String c, String d)", "return true;", {"does": "compares"}),
    ],
    ids=["logger", "constant", "both", "comparison"],
)  # fmt: skip
def test_a_contract_counts_only_for_a_body_that_may_keep_it(program, file, call, head, idle, contract):
    alignment = file(contracts=[{"expression": "vet", **contract}])
    unseen = f"{'return ' * head.startswith('boolean')}desk.ask(c);"
    said = [
        program.write(f"{login(call)} {head} {{ {body} }}", OTHERS).check(alignment=alignment).verdict
        for body in (idle, unseen)
    ]
    assert said == ["violates", "conforms"]


def test_a_refusal_that_is_called_acceptance_gets_no_patch(program, file):
    checks = "if (!issuer.equals(claims.getIssuer())) { desk.deny(); return; } desk.admit(claims.getSubject());"
    program.write(login(checks, returns="", kind="void"), OTHERS)

    def repaired(accepts, refuses):
        exits = [{"expression": accepts, "does": "accepts"}, {"expression": refuses, "does": "refuses"}]
        return program.repair(alignment=file(exits=exits, reported=True))

    assert repaired("desk.admit", "desk.deny").outcome == "repaired"
    assert repaired("desk.deny", "desk.admit").patch is None


@pytest.mark.parametrize(
    ("body", "gate"), [(FOR_US, None), ("true", "counterexample"), ("desk.ask(claims)", "counterexample")]
)
def test_a_method_that_a_patch_adds_is_run_whatever_is_said_of_it(program, file, body, gate):
    checker = checker_of(program.write(login(), OTHERS), file(contracts=[{"expression": "vet", "true_when": IS_OURS}]))
    program.write(
        f"{login(f'if (!vet(claims)) {REFUSE}')} boolean vet(JWTClaimsSet claims) {{ return {body}; }}", OTHERS
    )
    assert checker.gate_that_stops({"Login.java": program.file.read_text()}) == gate


@pytest.mark.parametrize(("body", "passes"), [("desk.ask(c)", True), ("true", False), ("!desk.ask(c)", False)])
def test_a_method_that_a_patch_changes_loses_its_contract(program, file, body, passes):
    def write(checks, vet):
        return program.write(
            f"{login(f'if (!vet(claims)) {REFUSE} {checks}')} boolean vet(JWTClaimsSet c) {{ return {vet}; }}", OTHERS
        )

    contract = {"expression": "vet", "true_when": "token.iss == config.issuer"}
    checker = checker_of(write("", "desk.ask(c)"), file(contracts=[contract]))
    patched = write(f"if (!{FOR_US}) {REFUSE}", body).file.read_text()
    assert (checker.gate_that_stops({"Login.java": patched}) is None) == passes


def without_the_client_id(program, complete):
    alignment = pipeline.align(Request(program.folder, report="A token for another application logs in"))
    (entry,) = alignment.entries
    kept = tuple(each for each in entry.values if "clientId" not in each.expression)
    assert kept != entry.values
    path = program.folder / "alignment.yml"
    path.write_text(as_yaml(replace(alignment, entries=(replace(entry, values=kept, complete=complete),))))
    return path


@pytest.mark.parametrize("complete", [True, False])
def test_what_is_deleted_from_a_complete_entry_is_not_inferred_for_a_verdict(program, complete):
    program.write(login(f"if (!{FOR_US}) {REFUSE}"))
    assert (program.check(AUD, alignment=without_the_client_id(program, complete)).verdict == "conforms") != complete


@pytest.mark.parametrize(("complete", "outcome"), [(True, "needs_input"), (False, "repaired")])
def test_nor_is_it_for_a_patch(program, complete, outcome):
    program.write(login())
    assert program.repair(alignment=without_the_client_id(program, complete)).outcome == outcome
