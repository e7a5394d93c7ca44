import json

import pytest

from authfix_bot.console.alerts import read_alerts
from authfix_bot.console.reading import read_text
from authfix_bot.errors import InputError
from authfix_bot.report import sarif
from tests.report.samples import CHECKED, PATH

OWN_RULES = {"aud-contains-client"}
REPORT = "“Expired” tokens log in\nat the café\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_an_issue_reads_the_same_however_it_was_saved(tmp_path, capsys, encoding, line_end):
    file = tmp_path / "issue.txt"
    file.write_bytes(REPORT.replace("\n", line_end).encode(encoding))
    assert read_text(file) == REPORT
    assert ("Windows-1252" in capsys.readouterr().err) == (encoding == "cp1252")


def test_a_binary_file_is_refused(tmp_path):
    file = tmp_path / "issue.docx"
    file.write_bytes(b"PK\x03\x04\x14\x00\x06\x00" + bytes(range(256)))
    with pytest.raises(InputError, match="save it as UTF-8"):
        read_text(file)


@pytest.fixture
def read(tmp_path):
    for name in (PATH, "my app/Login.java"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).touch()

    def read(log, target="."):
        (tmp_path / "log.sarif").write_text(log if isinstance(log, str) else json.dumps(log))
        return read_alerts(tmp_path / "log.sarif", tmp_path / target, OWN_RULES)

    return read


def alert(artifact=None, **fields):
    location = {"artifactLocation": artifact or {"uri": PATH}, "region": {"startLine": 3}}
    return {"ruleId": "jwt/x", "message": {"text": "Unsafe."}, "locations": [{"physicalLocation": location}], **fields}


def log_of(*alerts, **run):
    return {"version": "2.1.0", "runs": [{"results": list(alerts), **run}]}


def test_our_own_log_names_its_rule_and_position(read):
    alerts = read(sarif.render(CHECKED))
    assert (alerts.rules, alerts.positions) == (("aud-contains-client",), ((PATH, 6),))


def test_another_scanner_is_understood_by_its_words(read):
    rule = {
        "id": "jwt/x",
        "shortDescription": {"text": "Missing signature check"},
        "fullDescription": None,
        "messageStrings": {"default": {"text": "{0} is not verified."}},
    }
    log = log_of(alert(message={"id": "default", "arguments": ["idToken"]}), tool={"extensions": [{"rules": [rule]}]})
    alerts = read(log)
    assert alerts.report.splitlines() == ["idToken is not verified.", "Missing signature check", "jwt/x"]
    assert alerts.rules == ()


def test_a_mixed_log_is_not_narrowed_to_our_rules(read):
    alerts = read(log_of(alert(), alert(ruleId="aud-contains-client")))
    assert alerts.rules == ()
    assert "aud-contains-client" in alerts.report


@pytest.mark.parametrize(
    "artifact",
    [
        {"uri": "my%20app/Login.java"},
        {"uri": ".\\my app\\Login.java"},
        {"uri": "file:///C:/ci/work/my%20app/Login.java"},
        {"uri": "Login.java", "uriBaseId": "APP"},
        {"index": 0},
    ],
)
def test_a_location_is_found_however_it_is_spelled(read, artifact):
    bases = {"APP": {"uri": "file:///ci/my%20app/"}}
    log = log_of(alert(artifact), originalUriBaseIds=bases, artifacts=[{"location": {"uri": "my app/Login.java"}}])
    assert read(log).positions == (("my app/Login.java", 3),)


@pytest.mark.parametrize(
    ("target", "path"), [("src/main/java", "org/example/TokenReader.java"), (PATH, "TokenReader.java")]
)
def test_positions_are_relative_to_the_target(read, target, path):
    assert read(log_of(alert(), alert({"uri": "my app/Login.java"})), target).positions == ((path, 3),)


@pytest.mark.parametrize(
    ("log", "complaint"),
    [
        ("{", "not JSON"),
        ([], "not a SARIF"),
        ({"version": "2.1.0"}, "runs is missing"),
        (log_of(alert(message="text")), "runs.0.results.0.message"),
        (log_of(), "no open results"),
        (log_of(alert(kind="pass"), alert(suppressions=[{"kind": "inSource"}])), "no open results"),
        (log_of(alert({"uri": "gone/Other.java"})), "the first is in gone/Other.java"),
    ],
)
def test_a_useless_log_is_refused_with_the_cause(read, log, complaint):
    with pytest.raises(InputError, match=complaint):
        read(log)
