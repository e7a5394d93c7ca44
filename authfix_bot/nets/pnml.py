"""Loads a spec net from PNML. pm4py reads the net; the rule's text is in a `toolspecific` element, which it skips."""

import warnings
from collections import Counter
from pathlib import Path
from typing import Any, cast, get_args
from xml.etree import ElementTree

from authfix_bot.errors import InputError
from authfix_bot.nets.check import fire
from authfix_bot.nets.guards import GuardError, check_types
from authfix_bot.nets.spec import CATEGORIES, About, Applies, Duty, SpecNet, SpecTransition, VariableType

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
            try:
                check_types(transition.guard, net.variables)
            except GuardError as error:
                raise InputError(f"transition {transition.id!r}: {error}") from error
        _check_markings(net)
    except (ElementTree.ParseError, InputError) as error:
        raise InputError(f"{path}: {error}") from error
    return net


def _read(path: Path) -> SpecNet:
    document = ElementTree.parse(path)
    for node in document.iter():
        node.tag = node.tag.rpartition("}")[2]  # editors save PNML in its namespace
    element = document.find("net")
    about = element.find(_OURS) if element is not None else None
    if element is None or about is None:
        raise InputError('there is no <net> with a <toolspecific tool="authfix"> element')

    def text(tag: str) -> str:
        if not (found := " ".join((about.findtext(tag) or "").split())):
            raise InputError(f"<{tag}> is missing or empty")
        return found

    _check_structure(element)
    petri, initial, final = _import(path)
    if any(tokens != 1 for marking in (initial, final or {}) for tokens in marking.values()):
        raise InputError("a marking has more than one token in a place")
    loaded = {transition.name: transition for transition in petri.transitions}
    labels = {place.name: place.properties.get("place_name_tag", place.name) for place in petri.places}
    return SpecNet(
        id=element.attrib["id"],
        category=_one_of(text("category"), CATEGORIES),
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
        absence_of=about.findtext("absenceOf", "").strip() or None,
        variables={v["name"]: _TYPES[_one_of(v["type"], _TYPES)] for v in petri.properties.get("variables", [])},
        # pm4py keeps sets; the file's order makes drawings and counterexamples repeatable.
        places={place.attrib["id"]: labels[place.attrib["id"]] for place in element.iterfind("page/place")},
        transitions=tuple(_transition(loaded[node.attrib["id"]], node) for node in element.iterfind("page/transition")),
        initial=tuple(sorted(place.name for place in initial)),
        final=tuple(sorted(place.name for place in final or ())),
        about=cast(About, _one_of(about.findtext("about", "token").strip(), get_args(About))),
    )


def _check_structure(net: ElementTree.Element) -> None:
    """pm4py passes over these faults in silence, and a net that has lost an arc is a weaker rule."""
    if len(net.findall(".//page")) != 1:
        raise InputError("the net must have exactly one <page>")
    nodes = [*net.iterfind("page/place"), *net.iterfind("page/transition")]
    if nameless := [node.tag for node in (net, *nodes) if not node.get("id")]:
        raise InputError(f"a <{nameless[0]}> has no id")
    if repeated := [name for name, count in Counter(node.get("id") for node in nodes).items() if count > 1]:
        raise InputError(f"the id {repeated[0]!r} is used twice")
    kinds = {node.get("id"): node.tag for node in nodes}
    for arc in net.iter("arc"):
        source, target = arc.get("source"), arc.get("target")
        if {kinds.get(source), kinds.get(target)} != {"place", "transition"}:
            raise InputError(f"the arc from {source!r} to {target!r} does not join a place and a transition")
        if arc.findtext("inscription/text", "1").strip() != "1" or arc.findtext("arctype/text", "normal") != "normal":
            raise InputError(f"the arc from {source!r} to {target!r} has a weight or a type, which are not supported")
    for place in net.iterfind("finalmarkings/marking/place"):
        if kinds.get(place.get("idref")) != "place":
            raise InputError(f"the final marking names {place.get('idref')!r}, which is no place")
    if not all(variable.findtext("name") for variable in net.iterfind("variables/variable")):
        raise InputError("a <variable> has no <name>")


def _import(path: Path) -> Any:
    # Imported here: it takes two seconds, and a warm cache never needs it.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from pm4py.objects.petri_net.importer.variants import pnml

        try:
            return pnml.import_net(str(path), parameters={"auto_guess_final_marking": False})
        except (ValueError, TypeError, KeyError) as error:
            raise InputError(f"pm4py cannot read the net: {error}") from error


def _transition(loaded: Any, node: ElementTree.Element) -> SpecTransition:
    return SpecTransition(
        id=loaded.name,
        label=loaded.label or loaded.name,
        event=node.findtext(f"{_OURS}/event", "").strip() or None,
        guard=" ".join(loaded.properties.get("guard", "").split()),
        duty=cast(Duty, _one_of(node.findtext(f"{_OURS}/duty", "required").strip(), get_args(Duty))),
        inputs=tuple(sorted(arc.source.name for arc in loaded.in_arcs)),
        outputs=tuple(sorted(arc.target.name for arc in loaded.out_arcs)),
    )


def _one_of(value: str, allowed: Any) -> str:
    if value not in allowed:
        raise InputError(f"{value!r} is not one of {', '.join(allowed)}")
    return value


def _check_markings(net: SpecNet) -> None:
    reached = [frozenset(net.initial)]
    for marking in reached:
        for transition in net.transitions:
            if (following := fire(marking, transition)) is None:
                continue
            if marking.difference(transition.inputs).intersection(transition.outputs):  # a marking is a set
                raise InputError(f"transition {transition.id!r} can put a second token in a place")
            if following not in reached:
                reached.append(following)
    if not net.final or frozenset(net.final) not in reached:
        raise InputError("the final marking cannot be reached")
