"""Each fault is found from a report and repaired, and the JVM says what gets in before and after."""

import os
import re
import subprocess
from dataclasses import replace

import pytest

from authfix_bot import pipeline
from authfix_bot.request import Request
from tests.support.cases import case_called
from tests.support.jvm.maven import Classpaths
from tests.support.jvm.process import QUICK_START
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
    printed = subprocess.check_output(["java", *QUICK_START, "-cp", f"{folder}{os.pathsep}{jars}", "Main"], text=True)
    return [set(line.split()) for line in printed.splitlines()]


@pytest.mark.parametrize("program", GOOD)
def test_a_sound_program_conforms(tmp_path, program):
    rules = tuple({fault.rule for fault in FAULTS.values() if fault.program == program})
    result = pipeline.check(Request(saved(tmp_path, program, sound(program)), rules=rules))
    assert {(each.rule, each.verdict) for each in result.findings} == {(rule, "conforms") for rule in rules}
    assert pipeline.check(Request(tmp_path)).verdict != "violates"


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_repaired(tmp_path, name):
    fault, case = FAULTS[name], case_called(name)
    result = case.repair
    assert result.patch, (result.message, result.rules, [each.message for each in result.findings], result.history)
    assert fault.rule in {each.rule for each in result.patch.repairs}
    assert "standing" not in result.message
    patched = saved(tmp_path, fault.program, case.patched[f"{fault.program}.java"])
    assert pipeline.repair(replace(case.request, path=patched)).outcome == "conforms"


@pytest.mark.parametrize("program", GOOD)
def test_each_fault_lets_one_attack_in_and_its_patch_none(tmp_path, jars, program):
    versions, expected = {"sound": sound(program)}, {"sound": GOOD[program]}
    for name, fault in (pair for pair in FAULTS.items() if pair[1].program == program):
        versions |= {name: fault.planted(), f"{name}, patched": case_called(name).patched[f"{program}.java"]}
        expected |= {name: GOOD[program] | {fault.lets_in}, f"{name}, patched": GOOD[program]}
    assert dict(zip(versions, gets_in(tmp_path, jars, program, *versions.values()), strict=True)) == expected
