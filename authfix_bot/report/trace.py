"""Lays a counterexample out as rows, for the terminal and for Markdown."""

from collections.abc import Sequence

from authfix_bot.nets.spec import SpecNet
from authfix_bot.report.wording import count, ends, marked_places, one_line, transition_label
from authfix_bot.result import Counterexample, Step


def path_rows(path: Sequence[Step], room: int) -> list[tuple[str, str, str]]:
    """Position, source and what happened there. Positions are padded to one width."""
    rows = [
        ("…", count(step, "more step"), "") if isinstance(step, int) else _step_row(step) for step in ends(path, room)
    ]
    width = max((len(position) for position, _, _ in rows), default=0)
    return [(position.ljust(width), source, effect) for position, source, effect in rows]


def path_text(path: Sequence[Step], room: int) -> str:
    return "\n".join("  ".join(row).rstrip() for row in path_rows(path, room))


def state_rows(counterexample: Counterexample, net: SpecNet) -> list[tuple[str, str]]:
    """Where the two nets stood when the spec could not follow."""
    rows = [
        ("Program marking", ", ".join(counterexample.program_marking)),
        ("Program event", counterexample.program_event),
        ("Program guard", counterexample.program_guard),
        ("Spec marking", marked_places(net, counterexample.spec_marking)),
        ("Cannot fire", transition_label(net, counterexample.failing_transition)),
        ("Spec event", counterexample.spec_event),
        ("Spec guard", counterexample.spec_guard),
    ]
    return [(name, value or "none") for name, value in rows]


def step_effect(step: Step) -> str:
    return step.detail or {"accept": "accepted", "throw": "throws", "catch": "caught"}.get(step.kind, "")


def _step_row(step: Step) -> tuple[str, str, str]:
    effect = step_effect(step)
    position = f"{step.path.rpartition('/')[2]}:{step.line}"
    return one_line(position), one_line(step.code), f"→ {one_line(effect)}" if effect else ""
