"""Loads a spec net from PNML. pm4py reads the net; the rule's text is in a `toolspecific` element, which it skips."""

import warnings
from pathlib import Path
from typing import Any, cast, get_args
from xml.etree import ElementTree

from authfix_bot.errors import InputError
from authfix_bot.nets.check import fire
from authfix_bot.nets.guards import GuardError, check_types
from authfix_bot.nets.spec import Applies, Duty, SpecNet, SpecTransition, VariableType

_TYPES: dict[str, VariableType] = {
    "java.lang.String": "string",
    "java.lang.Long": "number",
    "java.lang.Boolean": "boolean",
    "java.util.List": "list",
}
_OURS = "toolspecific[@tool='authfix']"


def load_net(path: Path) -> SpecNet:
    try:
        net = _read(path)
        for transition in net.transitions:
            check_types(transition.guard, net.variables)
        _check_can_finish(net)
    except (ElementTree.ParseError, GuardError, InputError) as error:
        raise InputError(f"{path}: {error}") from error
    return net


def _read(path: Path) -> SpecNet:
    element = ElementTree.parse(path).find("net")
    about = element.find(_OURS) if element is not None else None
    if element is None or about is None:
        raise InputError('there is no <net> with a <toolspecific tool="authfix"> element')

    def text(tag: str) -> str:
        if not (found := " ".join((about.findtext(tag) or "").split())):
            raise InputError(f"<{tag}> is missing or empty")
        return found

    petri, initial, final = _import(path)
    loaded = {transition.name: transition for transition in petri.transitions}
    labels = {place.name: place.properties.get("place_name_tag", place.name) for place in petri.places}
    return SpecNet(
        id=element.get("id", path.stem),
        category=text("category"),
        title=text("title"),
        fault=text("fault"),
        refusal=text("refusal"),
        text=text("text"),
        citation=text("citation"),
        url=text("url"),
        level=text("level"),
        symptoms=tuple(" ".join((symptom.text or "").split()) for symptom in about.iter("symptom")),
        subject=tuple(text("subject").split()),
        applies=cast(Applies, _one_of(text("applies"), get_args(Applies))),
        absence_of=about.findtext("absenceOf"),
        variables={v["name"]: _TYPES[_one_of(v["type"], _TYPES)] for v in petri.properties.get("variables", [])},
        # pm4py keeps sets; the file's order makes drawings and counterexamples repeatable.
        places={place.attrib["id"]: labels[place.attrib["id"]] for place in element.iterfind("page/place")},
        transitions=tuple(_transition(loaded[node.attrib["id"]], node) for node in element.iter("transition")),
        initial=tuple(sorted(place.name for place in initial)),
        final=tuple(sorted(place.name for place in final or ())),
    )


def _import(path: Path) -> Any:
    # Imported here: it takes two seconds, and a warm cache never needs it.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from pm4py.objects.petri_net.importer.variants import pnml

        return pnml.import_net(str(path), parameters={"auto_guess_final_marking": False})


def _transition(loaded: Any, node: ElementTree.Element) -> SpecTransition:
    return SpecTransition(
        id=loaded.name,
        label=loaded.label or loaded.name,
        event=node.findtext(f"{_OURS}/event"),
        guard=" ".join(loaded.properties.get("guard", "").split()),
        duty=cast(Duty, _one_of(node.findtext(f"{_OURS}/duty", "required"), get_args(Duty))),
        inputs=tuple(sorted(arc.source.name for arc in loaded.in_arcs)),
        outputs=tuple(sorted(arc.target.name for arc in loaded.out_arcs)),
    )


def _one_of(value: str, allowed: Any) -> str:
    if value not in allowed:
        raise InputError(f"{value!r} is not one of {', '.join(allowed)}")
    return value


def _check_can_finish(net: SpecNet) -> None:
    reached = [frozenset(net.initial)]
    for marking in reached:
        following = {fire(marking, transition) for transition in net.transitions}
        reached += [other for other in following if other is not None and other not in reached]
    if not net.final or frozenset(net.final) not in reached:
        raise InputError("the final marking cannot be reached")
