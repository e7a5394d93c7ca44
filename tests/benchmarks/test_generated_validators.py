"""A seeded slice of benchmarks/generated_validators.py, and proof that its comparison can fail."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import count, product

import pytest

from benchmarks.validators.analysis import Analysis, analyse
from benchmarks.validators.conditions import FAULTY, OF_A_CALLBACK
from benchmarks.validators.programs import Program, generate
from benchmarks.validators.rewrites import REWRITES, rewritten
from benchmarks.validators.trial import Court

# The named ones once showed a fault in AuthFix.
SEEDS = (*range(10), 35, 76, 81, 105, 230, 1102, 1185, 100015, 200699, 200945, 201274)


@pytest.fixture(scope="module")
def court(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Court]:
    with closing(Court(tmp_path_factory.mktemp("validators"))) as court:
        yield court


def first(fault: str | None, topic: str | None) -> Program:
    return next(each for each in map(generate, count()) if (each.fault, each.topic) == (fault, topic))


def test_verdicts_and_patches_hold_on_the_jvm(court: Court) -> None:
    trials = court.hear([(program, analyse(program)) for program in map(generate, SEEDS)])
    assert {str(each.program): each.errors for each in trials if each.errors} == {}
    faulty = [each for each in trials if each.is_faulty]
    assert len(faulty) > len(trials) / 2
    assert [str(each.program) for each in faulty if each.undecided or not each.is_patched] == []


@pytest.mark.parametrize("topic", ["iss", "state", "sub"])
def test_identity_on_strings_is_found_and_mended(court: Court, topic: str) -> None:
    analysis = analyse(program := first("identity", topic))
    (trial,) = court.hear([(program, analysis)])
    assert (trial.locks_out, trial.broken, trial.errors, trial.undecided) == (True, set(), [], set())
    (said,) = (each.message for each in analysis.findings if each.counterexample)
    assert said.startswith("Every login is refused")
    assert trial.is_patched


def test_every_fault_is_planted_in_every_check_that_it_fits() -> None:
    planted = {(each.fault, each.topic) for each in map(generate, range(2000))}
    topics = ("signature", "iss", "aud", "exp", "nonce", *OF_A_CALLBACK)
    assert planted.issuperset(product(("removed", "negated", "logged", "swallowed", "late"), topics))
    assert planted.issuperset((fault, topic) for fault, found in FAULTY.items() for topic in found)
    assert planted.issuperset(product(["wrong token"], ("signature", "iss", "exp")))


def test_each_rewrite_changes_the_text_and_not_the_behaviour(court: Court) -> None:
    programs = list(map(generate, SEEDS[:8]))
    for name in REWRITES:
        assert all(rewritten(each, (name,)).source != each.source for each in programs), name
    assert court.behaviour(list(map(rewritten, programs))) == court.behaviour(programs)


def test_a_rewrite_that_changes_a_verdict_is_noticed(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(REWRITES, "inverting an if", lambda *_: first("removed", "iss").source)
    assert analyse(first(None, None)).upset_by.startswith("inverting an if changes iss-matches from conforms")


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
