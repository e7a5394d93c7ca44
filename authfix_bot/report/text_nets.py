"""Lists the spec nets, and explains and draws one, in a terminal."""

from collections.abc import Iterable

from rich.console import Console

from authfix_bot.nets.spec import SpecNet, SpecTransition
from authfix_bot.report.page import Page, Part
from authfix_bot.report.wording import sentence

_DUTIES = {
    "tolerated": "code may accept what passes here, and may refuse it",
    "waiver": "an exception that the operator or the channel grants; results state it",
}


def show_catalog(nets: Iterable[SpecNet], console: Console) -> None:
    rows = [(net.id, net.category, net.level, net.title) for net in nets]
    header = ("RULE", "CATEGORY", "LEVEL", "DUTY")
    widths = [max(len(row[column]) for row in [header, *rows]) + 2 for column in range(3)]
    page = Page(console)
    for row in [header, *rows]:
        lead = "".join(cell.ljust(width) for cell, width in zip(row, widths, strict=False))
        page.line((row[-1], "bold" if row is header else ""), lead=(lead, "bold" if row is header else "cyan"))


def show_net(net: SpecNet, console: Console) -> None:
    page = Page(console)
    page.line((sentence(net.title), "bold"), lead=(f"{net.id}: ", "bold cyan"))
    page.blank()
    with page.indented():
        page.line(net.text)
        page.blank()
        variables = ", ".join(f"{name} ({kind})" for name, kind in net.variables.items())
        page.fields(
            [
                ("Source", f"{net.citation} ({net.level})"),
                ("", net.url),
                ("If broken", net.fault),
                ("Variables", variables),
            ]
        )
        page.blank()
        for place in _in_flow_order(net):
            _place(page, net, place)
        duties = [duty for duty in _DUTIES if any(transition.duty == duty for transition in net.transitions)]
        if duties:
            page.blank()
            page.fields([(duty, (_DUTIES[duty], "dim")) for duty in duties])


def _in_flow_order(net: SpecNet) -> list[str]:
    """Breadth first from the initial marking, with the final places last."""
    order = list(net.initial)
    for place in order:
        for transition in _leaving(net, place):
            order.extend(output for output in transition.outputs if output not in order)
    order.extend(place for place in net.places if place not in order)
    return sorted(order, key=lambda place: place in net.final)


def _leaving(net: SpecNet, place: str) -> list[SpecTransition]:
    return [transition for transition in net.transitions if place in transition.inputs]


def _place(page: Page, net: SpecNet, place: str) -> None:
    mark, role = ("●", " (start)") if place in net.initial else ("◉", " (end)") if place in net.final else ("○", "")
    page.line((net.places[place], "bold"), (role, "dim"), lead=(f"{mark} ", "cyan"))
    leaving = _leaving(net, place)
    for transition in leaving:
        fork, stem = ("└─ ", "   ") if transition is leaving[-1] else ("├─ ", "│  ")
        duty = "" if transition.duty == "required" else f" ({transition.duty})"
        targets = " + ".join(net.places[output] for output in transition.outputs)
        head: list[Part] = [f"[{transition.label}]", (duty, "yellow"), (" ─▶ ", "dim"), (targets, "bold")]
        page.line(*head, lead=(fork, "dim"))
        joined = ", ".join(net.places[each] for each in transition.inputs if each != place)
        guard = "" if transition.guard == "true" else transition.guard
        for word, value in (("with", joined), ("on", transition.event), ("when", guard)):
            if value:
                page.line((value, "green"), lead=(f"{stem}  {word} ", "dim"))
