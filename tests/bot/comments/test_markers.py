"""The hidden lines by which AuthFix knows its own writing."""

import pytest

from authfix_bot.bot.comments.markers import marked, markers_of

OURS = {"flaws": "a1 b2", "job": "j1"}
COPY = "<!-- authfix-job: another -->"


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "appended", ["", " Ticket 7", "\nTicket 7", "\n\n## Summary\n<!-- a bot -->", f"\n```\n{COPY}\n```", f"\n> {COPY}"]
)
def test_markers_outlast_appended_text(appended, line_end):
    body = marked(f"Fixes #1\n\n{COPY}", OURS) + appended
    assert markers_of(body.replace("\n", line_end)) == OURS


@pytest.mark.parametrize("body", [None, "", f"````\n```\n{COPY}\n````", f"Code:\n\n    {COPY}\n\nEnd"])
def test_a_quoted_marker_is_none(body):
    assert markers_of(body) == {}


def test_markers_outlast_a_cut_inside_a_fence():
    assert markers_of(marked("```\n" + "code\n" * 20_000, OURS)) == OURS
