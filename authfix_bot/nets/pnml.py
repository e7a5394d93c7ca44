"""Loads a spec net from PNML. pm4py reads the net; the rule's text is in a `toolspecific` element, which it skips."""

import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any, cast, get_args

from authfix_bot.errors import InputError
from authfix_bot.nets.check import fire
from authfix_bot.nets.guards import GuardError, check_types
from authfix_bot.nets.spec import CATEGORIES, About, Applies, Duty, SpecNet, SpecTransition, VariableType

FORMAT_VERSION = "1"
_TYPES: dict[str, VariableType] = {
    "java.lang.String": "string",
    "java.lang.Long": "number",
    "java.lang.Boolean": "boolean",
    "java.util.List": "list",
}
_OURS = "toolspecific[@tool='authfix']"
_MOST_MARKINGS = 2_000  # each is a formula in every walk

Element = Any  # lxml's, which knows its line


class _Fault(Exception):
    def __init__(self, node: Element, cause: str) -> None:
        super().__init__(f"{node.sourceline}: {cause}")


def load_net(path: Path) -> SpecNet:
    """Raises `InputError` with the file and the line."""
    root = _parse(path)
    try:
        element = root.find("net")
        if element is None or element.find(_OURS) is None:
            raise _Fault(root, 'there is no <net> with a <toolspecific tool="authfix"> element')
        _check_structure(element)
        net = _read(path, element)
        nodes = {node.get("id"): node for node in element.iterfind("page/transition")}
        for transition in net.transitions:
            try:
                check_types(transition.guard, net.variables)
            except GuardError as error:
                raise _Fault(nodes[transition.id], f"transition {transition.id!r}: {error}") from error
        _check_markings(net, element, nodes)
    except _Fault as fault:
        raise InputError(f"{path}:{fault}") from fault
    return net


def line_of(path: Path, tag: str, holding: str = "") -> int:
    """Of the first such element whose text has these words."""
    root = _parse(path)
    return int(next((node for node in root.iter(tag) if holding in (node.text or "")), root).sourceline)


def _parse(path: Path) -> Element:
    from lxml import etree  # a warm cache never needs it

    try:
        root = etree.fromstring(path.read_bytes(), etree.XMLParser(resolve_entities=False, remove_comments=True))
    except etree.XMLSyntaxError as error:
        raise InputError(f"{path}:{error.lineno or 1}: this is not XML: {error.msg}") from error
    if root.getroottree().docinfo.doctype:  # its entities could read other files
        raise InputError(f"{path}:{root.sourceline}: a net may have no DOCTYPE")
    for node in root.iter(etree.Element):
        node.tag = node.tag.rpartition("}")[2]  # editors save PNML in its namespace
    return root


def _read(path: Path, element: Element) -> SpecNet:
    about = element.find(_OURS)
    if (version := about.get("version", FORMAT_VERSION)) != FORMAT_VERSION:
        raise _Fault(about, f"this release reads version {FORMAT_VERSION} of the format, not {version!r}")

    def text(tag: str) -> str:
        if not (found := " ".join((about.findtext(tag) or "").split())):
            raise _Fault(next(about.iterfind(tag), about), f"<{tag}> is missing or empty")
        return found

    petri, initial, final = _import(path, element)
    loaded = {transition.name: transition for transition in petri.transitions}
    labels = {place.name: place.properties.get("place_name_tag", place.name) for place in petri.places}
    return SpecNet(
        id=element.attrib["id"],
        category=text("category") and _choice(about, "category", CATEGORIES),
        title=text("title"),
        fault=text("fault"),
        refusal=text("refusal"),
        text=text("text"),
        citation=text("citation"),
        url=text("url"),
        level=text("level"),
        symptoms=tuple(" ".join((symptom.text or "").split()) for symptom in about.iter("symptom")),
        subject=tuple(text("subject").split()),
        applies=cast(Applies, text("applies") and _choice(about, "applies", get_args(Applies))),
        absence_of=about.findtext("absenceOf", "").strip() or None,
        variables={each["name"].strip(): _TYPES[each["type"]] for each in petri.properties.get("variables", [])},
        # pm4py keeps sets; the file's order makes drawings and counterexamples repeatable.
        places={place.attrib["id"]: labels[place.attrib["id"]] for place in element.iterfind("page/place")},
        transitions=tuple(_transition(loaded[node.attrib["id"]], node) for node in element.iterfind("page/transition")),
        initial=tuple(sorted(place.name for place in initial)),
        final=tuple(sorted(place.name for place in final or ())),
        also_in=_choice(about, "alsoIn", CATEGORIES) or None,
        about=cast(About, _choice(about, "about", get_args(About)) or "token"),
    )


def _check_structure(net: Element) -> None:
    """pm4py passes over these faults in silence, and a net that has lost an arc is a weaker rule."""
    if len(pages := net.findall(".//page")) != 1:
        raise _Fault(pages[1] if pages else net, "the net must have exactly one <page>")
    kinds: dict[str, str] = {}
    for node in (net, *net.iterfind("page/place"), *net.iterfind("page/transition")):
        if not node.get("id"):
            raise _Fault(node, f"a <{node.tag}> has no id")
        if node is not net and node.get("id") in kinds:
            raise _Fault(node, f"the id {node.get('id')!r} is used twice")
        kinds |= {} if node is net else {node.get("id"): node.tag}
    for arc in net.iter("arc"):
        named = f"the arc from {arc.get('source')!r} to {arc.get('target')!r}"
        if {kinds.get(arc.get("source")), kinds.get(arc.get("target"))} != {"place", "transition"}:
            raise _Fault(arc, f"{named} does not join a place and a transition")
        if arc.findtext("inscription/text", "1").strip() != "1" or arc.findtext("arctype/text", "normal") != "normal":
            raise _Fault(arc, f"{named} has a weight or a type, which are not supported")
    for place in net.iterfind("finalmarkings/marking/place"):
        if kinds.get(place.get("idref")) != "place":
            raise _Fault(place, f"the final marking names {place.get('idref')!r}, which is no place")
    for count in (*net.iterfind("page/place/initialMarking/text"), *net.iterfind("finalmarkings/marking/place/text")):
        if (count.text or "").strip() not in ("0", "1"):
            raise _Fault(count, f"a place holds no more than one token, not {count.text!r}")
    for variable in net.iterfind("variables/variable"):
        if not variable.findtext("name"):
            raise _Fault(variable, "a <variable> has no <name>")
        _one_of(variable, variable.get("type"), _TYPES)


def _import(path: Path, element: Element) -> Any:
    # Imported here: it takes two seconds, and a warm cache never needs it.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from pm4py.objects.petri_net.importer.variants import pnml

        try:
            return pnml.import_net(str(path), parameters={"auto_guess_final_marking": False})
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise _Fault(element, f"pm4py cannot read the net: {error}") from error


def _transition(loaded: Any, node: Element) -> SpecTransition:
    return SpecTransition(
        id=loaded.name,
        label=loaded.label or loaded.name,
        event=node.findtext(f"{_OURS}/event", "").strip() or None,
        guard=" ".join(loaded.properties.get("guard", "").split()),
        duty=cast(Duty, _choice(node, f"{_OURS}/duty", get_args(Duty)) or "required"),
        inputs=tuple(sorted(arc.source.name for arc in loaded.in_arcs)),
        outputs=tuple(sorted(arc.target.name for arc in loaded.out_arcs)),
    )


def _choice(parent: Element, child: str, allowed: Collection[str]) -> str:
    """Empty where the element is left out."""
    node = parent.find(child)
    return "" if node is None else _one_of(node, (node.text or "").strip(), allowed)


def _one_of(node: Element, value: str, allowed: Collection[str]) -> str:
    if value not in allowed:
        raise _Fault(node, f"{value!r} is not one of {', '.join(allowed)}")
    return value


def _check_markings(net: SpecNet, element: Element, transitions: dict[str, Element]) -> None:
    reached = [frozenset(net.initial)]
    for marking in reached:
        for transition in net.transitions:
            if (following := fire(marking, transition)) is None:
                continue
            if marking.difference(transition.inputs).intersection(transition.outputs):  # a marking is a set
                cause = f"transition {transition.id!r} can put a second token in a place"
                raise _Fault(transitions[transition.id], cause)
            if following not in reached:
                reached.append(following)
        if len(reached) > _MOST_MARKINGS:
            raise _Fault(element, f"the net has more than {_MOST_MARKINGS} markings; split it into several rules")
    if not net.final or frozenset(net.final) not in reached:
        raise _Fault(next(element.iterfind("finalmarkings"), element), "the final marking cannot be reached")
