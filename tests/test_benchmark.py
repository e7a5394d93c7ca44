"""The benchmark, on a repository whose two commits are a fixture and its sound twin."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from tests.jvm.fixture import FIXTURES_FOLDER, load_fixture

SCRIPT = Path(__file__).parents[1] / "benchmarks" / "real_bugs.py"


def commit(source, repository):
    shutil.copytree(source, repository, dirs_exist_ok=True)
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], ["commit", "-m", source.name], ["rev-parse", "HEAD"]):
        done = subprocess.run([*git, *arguments], capture_output=True, text=True, check=True)
    return done.stdout.strip()


def test_a_bug_counts_only_if_it_is_at_the_buggy_commit(tmp_path):
    fixture = load_fixture(FIXTURES_FOLDER / "nimbus-aud-only-logged")
    buggy, fix = (commit(source, tmp_path / "example+wiki") for source in (fixture.buggy, fixture.sound))
    case = {"repo": "example/wiki", "category": "aud", "method": "SignInService.signIn", "report": fixture.report}
    cases = [case | {"id": "right", "buggy": buggy, "fix": fix}, case | {"id": "unfixed", "buggy": buggy, "fix": buggy}]
    (tmp_path / "manifest.json").write_text(json.dumps({"cases": cases}))
    command = [sys.executable, SCRIPT, "--manifest", tmp_path / "manifest.json", "--clones", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "| all | 2 | 1 | 2 | 0 | 0 | 0 | 2 | 1 |"
