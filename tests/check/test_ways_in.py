"""A true alignment names one exit and one token. Another way in, or another token, must not pass for them."""

import pytest

from authfix_bot import pipeline
from authfix_bot.request import Request

ALIGNMENT = """version: 1
entries:
- method: Gate.admit
  message: pass
  rules: signature-valid
  exits: {expression: %s, does: accepts}
  contracts: {expression: desk.isGenuine, true_when: token.signature_valid}
"""
CHECK = "if (!desk.isGenuine(pass)) return;"


@pytest.mark.parametrize(
    ("before", "exit_", "verdict"),
    [
        (CHECK, "chain.proceed", "conforms"),
        ("", "chain.proceed", "violates"),
        (f"if (chain.isFast()) go(pass, chain); {CHECK}", "chain.proceed", "unknown"),
        (f"if (chain.isFast()) go(pass, chain); {CHECK}", "Chain.proceed", "violates"),
        (f"desk.later(() -> chain.proceed(pass)); {CHECK}", "chain.proceed", "unknown"),
        ("if (!desk.isGenuine(desk.getPrevious(pass))) return;", "chain.proceed", "violates"),
    ],
)
def test_only_the_named_exit_and_token_are_credited(tmp_path, before, exit_, verdict):
    (tmp_path / "Gate.java").write_text(
        f"class Gate {{ Desk desk; void admit(Pass pass, Chain chain) {{ {before} chain.proceed(pass); }}"
        "void go(Pass one, Chain next) { next.proceed(one); } }"
    )
    (tmp_path / "alignment.yml").write_text(ALIGNMENT % exit_)
    assert pipeline.check(Request(tmp_path, alignment=tmp_path / "alignment.yml")).verdict == verdict
