"""Conditions on an `aud` that is read as JSON, where it is either a string or an array."""

from __future__ import annotations

from collections.abc import Iterator

from authfix_bot.execution.machine import Visit
from authfix_bot.java.dependencies import version_key
from authfix_bot.repair.sketches.situation import Predicate, Situation
from authfix_bot.repair.sketches.vocabulary import Vocabulary, as_text

_GSON = (
    '({0}.has("aud") && ({0}.get("aud").isJsonArray() '
    '? {0}.getAsJsonArray("aud").contains(new com.google.gson.JsonPrimitive({1})) '
    ': {1}.equals({0}.get("aud").getAsString())))'
)
_JACKSON = (
    '({0}.path("aud").isArray() ? java.util.stream.StreamSupport.stream({0}.path("aud").spliterator(), false)'
    ".map(com.fasterxml.jackson.databind.JsonNode::asText).anyMatch({1}::equals) "
    ': {1}.equals({0}.path("aud").asText()))'
)
_ORG_JSON = (
    '({0}.optJSONArray("aud") != null ? {0}.getJSONArray("aud").toList().contains({1}) : {1}.equals({0}.opt("aud")))'
)


def predicates(situation: Situation, visit: Visit, words: Vocabulary) -> Iterator[Predicate]:
    tests = {"com.google.gson.JsonObject": _GSON, "com.fasterxml.jackson.databind.JsonNode": _JACKSON}
    version = situation.machine.dependencies.version("org.json:json", visit.site.method.file.path)
    if version and version_key(version) >= (20160807,):  # older ones have no toList, nor has Android's
        tests["org.json.JSONObject"] = _ORG_JSON
    for holder in words.holders if situation.subject == ["aud"] else ():
        test = tests.get(holder.type.decl.qualified_name) if holder.type.decl else None
        for expected, _ in words.expected[:1]:
            if test and (text := as_text(expected)):
                code = test.format(holder.code, text)
                yield Predicate(code, f"!{code}", holder.cost + expected.cost + 0.6)
