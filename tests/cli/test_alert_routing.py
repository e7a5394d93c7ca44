"""Which of our rules another scanner's results choose."""

import json

import pytest

from authfix_bot.console.alerts import read_alerts
from authfix_bot.errors import InputError
from authfix_bot.scanners import categories_for

FORGERY = ("signature", "alg")


@pytest.mark.parametrize(
    ("rule", "tags", "categories"),
    [
        ("java/missing-jwt-signature-check", [], FORGERY),
        ("java.java-jwt.security.audit.jwt-decode-without-verify.java-jwt-decode-without-verify", [], FORGERY),
        ("java.jjwt.security.jwt-none-alg.jjwt-none-alg", ["CWE-327: Use of a Broken Algorithm"], FORGERY),
        ("java:S5659", [], FORGERY),
        ("team/unverified", ["external/cwe/cwe-347"], FORGERY),
        ("team/jwt-lifetime", ["CWE-613"], ("exp",)),
        ("team/oauth-state", ["external/cwe/cwe-352"], ("csrf",)),
        ("team/jwt-audience", ["CWE-287"], ()),
        ("team/jwt-audience", [], ()),
        ("java.java-jwt.security.jwt-hardcode.java-jwt-hardcoded-secret", ["CWE-798"], None),
        ("java/spring-disabled-csrf-protection", ["external/cwe/cwe-352"], None),
        ("java/weak-cryptographic-algorithm", ["external/cwe/cwe-327"], None),
        ("java/sql-injection", ["external/cwe/cwe-089"], None),
    ],
)
def test_a_rule_is_routed_by_its_id_and_cwe(rule, tags, categories):
    assert categories_for(rule, tags, "") == categories


def read(folder, *results):
    (folder / "Login.java").touch()
    rules = [{"id": "team/jwt-lifetime", "properties": {"tags": ["CWE-613"]}}]
    located = [
        {
            "ruleId": rule,
            "message": {"text": f"Found by {rule}."},
            "locations": [
                {"physicalLocation": {"artifactLocation": {"uri": "Login.java"}, "region": {"startLine": line}}}
            ],
        }
        for line, rule in enumerate(results, 1)
    ]
    (folder / "log").write_text(json.dumps({"runs": [{"tool": {"driver": {"rules": rules}}, "results": located}]}))
    return read_alerts(folder / "log", folder, {"aud-contains-client"})


def test_a_log_is_routed_and_its_unrelated_results_are_ignored(tmp_path):
    alerts = read(tmp_path, "java/sql-injection", "java:S5659", "team/jwt-lifetime", "aud-contains-client")
    assert alerts.rules == (*FORGERY, "exp", "aud-contains-client")
    assert [line for _, line in alerts.positions] == [2, 3, 4]
    assert "sql" not in alerts.report


def test_a_log_of_only_unrelated_results_says_so(tmp_path):
    with pytest.raises(InputError, match="nothing to repair"):
        read(tmp_path, "java/sql-injection")
