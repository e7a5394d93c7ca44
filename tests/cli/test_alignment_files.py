"""The alignment's file as people write it, through the command."""

import json
import re
from pathlib import Path

import pytest
import yaml

from tests.support.programs import login

MANUAL = (Path(__file__).parents[2] / "docs" / "alignment.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)[1]
GATE = """class Gate {
    Desk desk; Audit audit; Settings settings; Chain chain;
    void admit(Pass pass) {
        audit.note(pass);
        if (!desk.isGenuine(pass)) { deny(); return; }
        if (!settings.lax() && !settings.api().equals(pass.text("aud"))) { deny(); return; }
        chain.proceed();
    }
    void deny() { chain.stop(); }
}
"""
ENTRY = "version: 1\nentries:\n- method: Gate.admit\n"
MISTAKES = {  # the file, the line, and the cause
    "unclosed bracket": (f"{ENTRY}  rules: [aud\n  traits: id_token\n", 4, "It is not YAML"),
    "tab": (f"{ENTRY}\trules: aud\n", 4, "spaces, not tabs"),
    "code fence": (f"```yaml\n{ENTRY}```\n", 1, "Leave out Markdown's"),
    "no-break space": (ENTRY.replace("version: ", "version:\xa0"), 2, "no-break space"),
    "two documents": (f"{ENTRY}---\n{ENTRY}", 4, "It is not YAML"),
    "empty": ("", 1, "starts with `version: 1`"),
    "no version": ("entries:\n- method: Gate.admit\n", 1, "starts with `version: 1`"),
    "later version": ("# ours\nversion: 2\n", 2, "only version 1"),
    "unknown key": (f"{ENTRY}  rule: aud\n", 4, "no key `rule` here. Did you mean `rules`?"),
    "key twice": (f"{ENTRY}  rules: aud\n  rules: iss\n", 5, "`rules` is given twice"),
    "missing key": (f"{ENTRY}  values:\n  - expression: settings.api()\n", 5, "`variable` is missing"),
    "unknown word": (f"{ENTRY}  exits:\n  - {{expression: deny, does: refuse}}\n", 5, "Did you mean `refuses`?"),
    "unknown kind": (f"{ENTRY}  kind: tokens\n", 4, "Did you mean `token`?"),
    "unknown variable": (f"{ENTRY}  values:\n  - {{expression: a, variable: config.clientid}}\n", 5, "`config.client_id`?"),
    "misspelt claim": (f"{ENTRY}  values:\n  - {{expression: a, variable: token.nonse}}\n", 5, "`token.nonce`?"),
    "unknown variable in reach": (f"{ENTRY}  in_reach: config.isuer\n", 3, "`config.issuer`?"),
    "unknown uncertain variable": (f"{ENTRY}  uncertain: {{config.isuer: two}}\n", 3, "`config.issuer`?"),
    "unknown variable checked": (f"{ENTRY}  contracts:\n  - {{expression: a, may_check: anyting}}\n", 5, "`anything`?"),
    "unknown rule": (f"{ENTRY}  rules: [aud-contains-clients]\n", 3, "Did you mean `aud-contains-client`?"),
    "rule of another kind": (f"{ENTRY}  rules: state-matches\n", 3, "is about the kind callback"),
    "unknown method": (ENTRY.replace("admit", "admits"), 3, "Gate has no method admits"),
    "unknown class": (ENTRY.replace("Gate", "Door"), 3, "there is no class Door"),
    "method without class": (ENTRY.replace("Gate.", ""), 3, "`method` is Class.method"),
    "other parameters": (f"{ENTRY}  parameters: [String]\n", 3, "has these parameters"),
    "guard cut short": (f"{ENTRY}  contracts:\n  - {{expression: a, true_when: token.iss ==}}\n", 5, "`token.iss ==`: "),
    "guard on nothing": (f"{ENTRY}  contracts:\n  - {{expression: a, true_when: token.genuine}}\n", 5, "token.genuine"),
    "contract that says nothing": (f"{ENTRY}  contracts:\n  - expression: audit.note\n", 5, "says nothing"),
    "list for a value": (f"{ENTRY}  message: [pass, card]\n", 4, "expected one value"),
    "value for an item": (f"{ENTRY}  values: settings.api()\n", 4, "expected `key: value` lines"),
    "not Java": (f"{ENTRY}  exits:\n  - {{expression: the deny call, does: refuses}}\n", 5, "not one Java expression"),
    "unquoted negation": (f"{ENTRY}  switches:\n  - expression: !lax\n    safe_when: true\n", 5, "starts with `!` in quotes"),
    "unquoted comma": (f"{ENTRY}  exits:\n  - {{expression: deny(a, b), does: refuses}}\n", 5, "in quotes"),
    "word for a number": (f"{ENTRY}  contracts:\n  - {{expression: a, argument: first}}\n", 5, "expected a number"),
    "alias": (f"{ENTRY}  exits: &all [{{expression: a, does: refuses}}]\nexits: *all\n", 4, "through an alias"),
}  # fmt: skip


@pytest.fixture
def check(authfix, tmp_path):
    def run(content, code=GATE):
        (tmp_path / "Gate.java").write_text(code)
        (file := tmp_path / "alignment.yml").write_bytes(content.encode() if isinstance(content, str) else content)
        return authfix("check", tmp_path, "--alignment", file, "--format", "json")

    return run


def verdicts(run):
    return {each["rule"]: each["verdict"] for each in json.loads(run.stdout)["findings"]}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_is_refused_with_its_line_and_cause(check, tmp_path, mistake):
    content, line, cause = MISTAKES[mistake]
    run = check(content)
    assert (run.returncode, run.stdout) == (2, "")
    assert f"{tmp_path / 'alignment.yml'}, line {line}: " in run.stderr
    assert cause in run.stderr


@pytest.mark.parametrize("command", ["check", "repair", "align"])
@pytest.mark.parametrize(
    ("name", "cause"), [("absent.yml", "No such file"), ("", "Is a directory"), ("a.jar", "not text")]
)
def test_a_file_that_cannot_be_read_is_named(authfix, tmp_path, command, name, cause):
    (tmp_path / "a.jar").write_bytes(b"PK\x03\x04" + bytes(range(256)))
    run = authfix(command, tmp_path, "--alignment", tmp_path / name)
    assert run.returncode == 2
    assert re.search(f"authfix: {re.escape(str(tmp_path / name))}.*{cause}", run.stderr)


def test_the_example_in_the_manual_tells_sound_code_from_broken(check):
    run = check(EXAMPLE)
    assert (run.returncode, json.loads(run.stdout)["warnings"]) == (0, [])
    assert {"aud-contains-client", "signature-valid"} <= {*verdicts(run)}
    broken = check(EXAMPLE, GATE.replace("!desk", "desk"))
    assert (broken.returncode, verdicts(broken)["signature-valid"]) == (1, "violates")


@pytest.mark.parametrize(
    "content",
    [
        EXAMPLE.replace("\n", "\r\n").encode(),
        EXAMPLE.encode("utf-8-sig"),
        EXAMPLE.replace("\n", "\r\n").encode("utf-16"),
        f"# Größe\n{EXAMPLE}".encode("cp1252"),
        f"---\n{EXAMPLE}...\n".replace("safe_when: false", "safe-when: No").replace("version: 1", "version: '1'"),
        f"{EXAMPLE}  doubts:\n  in_reach: null\ngaps: ~\n",
        json.dumps(yaml.safe_load(EXAMPLE)),
    ],
    ids=["crlf", "byte-order mark", "utf-16", "windows-1252", "other spellings", "empty keys", "json"],
)
def test_it_reads_the_same_however_it_was_saved(check, content):
    run = check(content)
    assert (run.returncode, json.loads(run.stdout or "{}").get("warnings")) == (0, []), run.stderr


def test_an_item_that_fits_no_code_is_a_warning(check):
    run = check(f"{EXAMPLE}exits:\n- {{expression: chain.procede, does: accepts}}\n")
    (warning,) = json.loads(run.stdout)["warnings"]
    assert run.returncode == 0
    assert re.match(rf"Line {len(EXAMPLE.splitlines()) + 2} .* not used.*`chain.procede`", warning)


def test_a_finding_lists_what_was_given_with_its_author_and_line(check):
    run = check(EXAMPLE.replace("true_when:", "author: claude, evidence: it calls the HSM, true_when:"))
    (finding,) = (each for each in json.loads(run.stdout)["findings"] if each["rule"] == "signature-valid")
    given = {each["expression"]: each for each in finding["alignment"]}
    places = {name: (each["author"], each["path"], each["line"]) for name, each in given.items()}
    assert places["desk.isGenuine"] == ("claude", "Gate.java", 5)
    assert places["chain.proceed"] == ("maintainer", "Gate.java", 7)
    assert given["desk.isGenuine"]["reason"] == "it calls the HSM"


def test_a_hint_is_printed_as_an_item_and_is_not_needed_again(authfix, program):
    folder = program.write(login(), "private String a; private JWSVerifier verifier;").folder
    run = authfix("align", folder, "--issue", "A token for another application logs in", "--hint", "client_id=a")
    (entry,) = yaml.safe_load(run.stdout)["entries"]
    hinted = [(each["expression"], each["variable"]) for each in entry["values"] if each["author"] == "hint"]
    assert hinted == [("a", "config.client_id")]
    (folder / "alignment.yml").write_text(run.stdout)
    assert ".contains(a)" in authfix("repair", folder, "--alignment", folder / "alignment.yml", "--no-compile").stdout


def test_align_says_so_when_it_finds_nothing(authfix, tmp_path):
    (tmp_path / "Plain.java").write_text("class Plain { int one() { return 1; } }")
    run = authfix("align", tmp_path)
    assert (run.returncode, yaml.safe_load(run.stdout)) == (3, {"version": 1})
    assert "add an entry" in run.stderr
