"""Each fault is found from a report and repaired, and the JVM says what gets in before and after."""

import os
import re
import subprocess

import pytest

from authfix_bot import pipeline
from authfix_bot.request import Request
from tests.support.jvm.maven import Classpaths
from tests.support.messages.faults import FAULTS, HERE, sound

DRIVERS = HERE / "drivers"
GOOD = {
    "Provider": {"good-request", "good-implicit", "good-code", "good-verifier", "good-refresh", "good-token"},
    "Client": {"good-login", "good-profile", "good-document"},
}


@pytest.fixture(scope="module")
def jars():
    return Classpaths([DRIVERS / "pom.xml"]).of(DRIVERS / "pom.xml")


def saved(folder, program, text):
    folder.mkdir(exist_ok=True)
    (folder / f"{program}.java").write_text(text)
    return folder


def gets_in(folder, jars, program, *versions):
    """Every version goes into a package of its own, so that one compiler and one JVM serve them all."""
    sources, calls = [DRIVERS / "Http.java"], ""
    for number, text in enumerate(versions):
        for name, code in ((program, text), (f"{program}Driver", (DRIVERS / f"{program}Driver.java").read_text())):
            package = saved(folder / f"v{number}", name, re.sub(r"package \w+", f"package v{number}", code, count=1))
            sources.append(package / f"{name}.java")
        calls += f"v{number}.{program}Driver.main(args); System.out.println();"
    saved(
        folder, "Main", f"public class Main {{ public static void main(String[] args) throws Exception {{{calls}}} }}"
    )
    subprocess.run(
        ["javac", "-J-XX:TieredStopAtLevel=1", "-cp", jars, "-d", folder, folder / "Main.java", *sources], check=True
    )
    printed = subprocess.check_output(["java", "-cp", f"{folder}{os.pathsep}{jars}", "Main"], text=True)
    return [set(line.split()) for line in printed.splitlines()]


@pytest.mark.parametrize("program", GOOD)
def test_a_sound_program_conforms(tmp_path, jars, program):
    rules = tuple({fault.rule for fault in FAULTS.values() if fault.program == program})
    result = pipeline.check(Request(saved(tmp_path / "src", program, sound(program)), rules=rules))
    assert {(each.rule, each.verdict) for each in result.findings} == {(rule, "conforms") for rule in rules}
    assert pipeline.check(Request(tmp_path / "src")).verdict != "violates"
    assert gets_in(tmp_path, jars, program, sound(program)) == [GOOD[program]]


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_repaired(tmp_path, jars, name):
    fault = FAULTS[name]
    request = Request(
        saved(tmp_path / "src", fault.program, fault.planted()), report=fault.report, hints=fault.hints, compile=False
    )
    result = pipeline.repair(request)
    assert result.patch, (result.message, result.rules, [each.message for each in result.findings], result.history)
    assert fault.rule in {each.rule for each in result.patch.repairs}
    assert "standing" not in result.message
    patched = result.patch.files[f"{fault.program}.java"].decode()
    good = GOOD[fault.program]
    assert gets_in(tmp_path, jars, fault.program, fault.planted(), patched) == [good | {fault.lets_in}, good]
    saved(tmp_path / "src", fault.program, patched)
    assert pipeline.repair(request).outcome == "conforms"
