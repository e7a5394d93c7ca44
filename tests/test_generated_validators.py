"""A seeded slice of benchmarks/generated_validators.py, and proof that its comparison can fail."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import count

import pytest

from benchmarks.validators.programs import Program, generate
from benchmarks.validators.trial import Analysis, Court, analyse

SEEDS = (*range(24), 1102, 1185)  # the last two once showed a fault in AuthFix


@pytest.fixture(scope="module")
def court(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Court]:
    with closing(Court(tmp_path_factory.mktemp("validators"))) as court:
        yield court


def first(fault: str | None, topic: str | None) -> Program:
    return next(each for each in map(generate, count()) if (each.fault, each.topic) == (fault, topic))


def test_verdicts_and_patches_hold_on_the_jvm(court: Court) -> None:
    trials = court.hear([(program, analyse(program)) for program in map(generate, SEEDS)])
    assert {str(each.program): each.errors for each in trials if each.errors} == {}
    faulty = [each for each in trials if each.broken]
    assert len(faulty) > len(trials) / 2
    assert [str(each.program) for each in faulty if each.undecided or not each.is_patched] == []


def test_a_validator_that_lets_nobody_in_is_not_said_to_violate(court: Court) -> None:
    programs = (each for each in map(generate, count()) if each.fault == "identity" and "void signIn" in each.source)
    program = next(programs)
    (trial,) = court.hear([(program, analyse(program))])
    assert (trial.broken, trial.errors, trial.is_patched) == (set(), [], False)


def test_a_miss_a_false_alarm_and_an_idle_patch_are_noticed(court: Court) -> None:
    faulty, sound = first("removed", "iss"), first(None, None)
    verdicts = analyse(faulty).findings
    missed, alarmed = court.hear([(faulty, Analysis([], patched=faulty)), (sound, Analysis(verdicts))])
    assert missed.missed == alarmed.unfounded == {"iss-matches", "iss-present"}
    assert "wrong-iss" in missed.patch_fault


def test_a_patch_that_does_not_compile_does_not_hide_the_others(court: Court) -> None:
    sound = [each for each in map(generate, SEEDS) if each.fault is None][:3]
    patches = [replace(sound[0], source=sound[0].source.replace("String issuer", "Text issuer")), *sound[1:]]
    trials = court.hear([(program, Analysis([], patch)) for program, patch in zip(sound, patches, strict=True)])
    assert [each.patch_fault.partition(":")[0] for each in trials] == ["the patch does not compile", "", ""]
