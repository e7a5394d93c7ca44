"""A file that `align` printed is enough by itself."""

from dataclasses import replace

from authfix_bot import pipeline
from authfix_bot.align.file_format import as_yaml, read_alignment
from authfix_bot.nets.catalog import load_catalog
from authfix_bot.request import Request
from tests.support.cases import saved, verdicts
from tests.support.programs import FOR_US, REFUSE, login

SAMPLE = [
    "handmade-alg-two-faults",
    "jjwt12-no-audience-two-sites",
    "redirect unchecked",
    "verifier optional",
    "fixed state",
    "any document",
]


def test_it_gives_the_verdicts_and_the_patch_with_no_report(case, tmp_path):
    (file := tmp_path / "alignment.yml").write_text(as_yaml(case.alignment))
    assert read_alignment(file, load_catalog()) == case.alignment
    request = Request(case.request.path, alignment=file, compile=False)
    checked, repaired = pipeline.check(request), pipeline.repair(request)
    assert (verdicts(checked), checked.warnings) == (verdicts(case.repair), ())
    assert repaired.patch, repaired.message
    assert repaired.patch.diff == case.repair.patch.diff


def test_it_gives_the_verdicts_of_a_scan(case, tmp_path):
    scan = Request(saved(case.patched, tmp_path))
    (file := tmp_path / "alignment.yml").write_text(as_yaml(pipeline.align(scan)))
    assert verdicts(pipeline.check(replace(scan, alignment=file))) == verdicts(pipeline.check(scan)) != []


def test_an_entry_may_be_in_an_anonymous_class(program, tmp_path):
    check = f"Check check = new Check() {{ public boolean passes(JWTClaimsSet claims) {{ return {FOR_US}; }} }};"
    program.write(
        login(f"{check} if (!check.passes(claims)) {REFUSE}"),
        others="interface Check { boolean passes(JWTClaimsSet c); }",
    )
    (file := tmp_path / "alignment.yml").write_text(as_yaml(pipeline.align(Request(tmp_path))))
    assert "method: Login.passes" in file.read_text()
    assert verdicts(program.check(alignment=file)) == verdicts(program.check())
