import io
import subprocess
from dataclasses import replace

import pytest
from rich.console import Console

from authfix_bot.nets.catalog import load_catalog
from authfix_bot.report import text, text_nets
from authfix_bot.report.diff_colours import coloured
from authfix_bot.report.diffs import read_diff
from authfix_bot.result import Result
from tests.report.samples import (
    AFTER,
    BEFORE,
    COUNTEREXAMPLE,
    NEEDS_INPUT,
    PATCH,
    PATH,
    REPAIRED,
    SOUND,
    UNDECIDED,
    diff_of,
    saturated,
)


def shown(subject, show=text.show, **options):
    output = io.StringIO(newline="")
    show(subject, Console(file=output, **{"force_terminal": False, "color_system": None, **options}))
    return output.getvalue()


def test_a_repair_shows_the_whole_counterexample_and_the_history():
    output = shown(REPAIRED)
    for expected in (
        COUNTEREXAMPLE.summary,
        "TokenReader.java:3  !issuer.equals(claims.iss())  → false",
        "TokenReader.read:6",
        "token received",
        "the audience contains this client",
        COUNTEREXAMPLE.spec_event,
        COUNTEREXAMPLE.program_guard,
        COUNTEREXAMPLE.spec_guard,
        "Refuted by gate 2: good tokens fail",
    ):
        assert expected in output
    assert output.endswith("repaired: One edit ends it.\n")


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_piped_output_is_a_patch_that_git_applies(tmp_path, line_end):
    before, after = BEFORE.replace("\n", line_end), AFTER.replace("\n", line_end)
    source = tmp_path / PATH
    source.parent.mkdir(parents=True)
    source.write_bytes(before.encode())
    output = shown(replace(REPAIRED, patch=replace(PATCH, diff=diff_of(before, after))), width=40)
    subprocess.run(["git", "apply"], input=output.encode(), cwd=tmp_path, check=True)
    assert source.read_bytes() == after.encode()


def test_only_the_changed_words_stand_out():
    marked = [line.plain[span.start : span.end] for line in coloured(read_diff(PATCH.diff)) for span in line.spans]
    assert marked == ["&&", "||"]


def test_a_removed_line_is_not_taken_for_a_file_header():
    kinds = [line.kind for line in read_diff(diff_of("-- i;\n", "++ i;\n") * 2)]
    assert kinds == ["file", "file", "hunk", "removed", "added"] * 2


def test_source_cannot_style_or_steer_the_terminal():
    output = shown(saturated("[bold]x[/] \x1b]0;title\x07"), force_terminal=True)
    assert "[bold]x[/]" in output
    assert "\x1b" not in output


def test_a_large_check_stays_short():
    sound = [replace(SOUND, method=f"Reader{number}.read") for number in range(500)]
    undecided = [replace(UNDECIDED, line=number) for number in range(100)]
    output = shown(Result("Done.", findings=(*sound, *undecided)))
    assert "Conforms in 500 methods" in output
    assert "90 more" in output
    assert len(output.splitlines()) < 45


def test_a_hint_is_shown_as_a_command():
    assert "--hint 'config.client_id=<Java expression>'" in shown(NEEDS_INPUT)


def test_every_net_is_drawn_whole():
    for net in load_catalog().nets.values():
        output = shown(net, text_nets.show_net)
        assert net.citation in output
        assert all(label in output for label in net.places.values())
        assert all(f"[{transition.label}]" in output for transition in net.transitions)
