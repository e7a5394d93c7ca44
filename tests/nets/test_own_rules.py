"""A user's net, from the command line. The one in the manual is the one that is tested."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from docs import rules_table
from tests.support.programs import REFUSE, Program, login

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def authfix(tmp_path):
    (tmp_path / "nets").mkdir()
    [example] = re.findall(r"```xml\n(.*?)```", (DOCS / "writing-rules.md").read_text(encoding="utf-8"), re.DOTALL)
    (tmp_path / "nets" / "staff-only.pnml").write_text(example, encoding="utf-8")

    def run(*arguments):
        command = [sys.executable, "-m", "authfix_bot", *arguments, "--nets", tmp_path / "nets"]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    return run


def test_it_judges_and_repairs_code_like_a_shipped_rule(authfix, tmp_path):
    check = f'if ("staff.example".equals(claims.getStringClaim("hd"))) {{ {REFUSE} }}'
    Program(tmp_path).write(login(check))
    found = authfix("check", tmp_path, "--rule", "staff-only")
    assert found.returncode == 1
    assert "A token from outside the staff domain is accepted" in found.stdout
    repaired = authfix("repair", tmp_path, "--issue", "An outsider's token logs in", "--no-compile", "--format", "json")
    assert '+        if (!"staff.example".equals(' in json.loads(repaired.stdout)["diff"]


def test_it_is_listed(authfix):
    assert "staff-only" in authfix("nets").stdout


def test_the_manual_lists_the_shipped_rules_as_they_are():
    page = (DOCS / "rules.md").read_text(encoding="utf-8")
    assert page == rules_table.refreshed(page), "run docs/rules_table.py"
