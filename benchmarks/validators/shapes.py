"""The control flow around one check, and the ways to refuse.

In a shape, OK is the condition, REFUSE the refusal, VALUE the claim, TYPE its type, and NAME the check's own word.
"""

from typing import NamedTuple


class Shape(NamedTuple):
    code: str
    helper: str = ""  # where OK speaks of the parameter `value`


class Ending(NamedTuple):
    returns: str
    refuse: str
    accept: str
    opening: str = ""


_REQUIRES = """private void requireNAME(TYPE value) {
if (!(OK)) {
throw new IllegalStateException("Bad NAME");
}
}"""
SHAPES = {
    "if": Shape("if (!(OK)) {\nREFUSE\n}"),
    "else": Shape('if (OK) {\nLOG.fine("Good NAME");\n} else {\nREFUSE\n}'),
    "flag": Shape("boolean goodNAME = OK;\nif (!goodNAME) {\nREFUSE\n}"),
    "reassigned": Shape("boolean badNAME = true;\nif (OK) {\nbadNAME = false;\n}\nif (badNAME) {\nREFUSE\n}"),
    "ternary": Shape('String wrongNAME = OK ? null : "Bad NAME";\nif (wrongNAME != null) {\nREFUSE\n}'),
    "switch": Shape("switch (OK ? 0 : 1) {\ncase 0:\nbreak;\ndefault:\nREFUSE\n}"),
    "loop": Shape("for (boolean passed : new boolean[] {OK}) {\nif (!passed) {\nREFUSE\n}\n}"),
    "finally": Shape('try {\nif (!(OK)) {\nREFUSE\n}\n} finally {\nLOG.fine("Looked at NAME");\n}'),
    "optional": Shape("if (!Optional.ofNullable(VALUE).filter(value -> OK).isPresent()) {\nREFUSE\n}"),
    "predicate": Shape("if (!fitsNAME(VALUE)) {\nREFUSE\n}", "private boolean fitsNAME(TYPE value) {\nreturn OK;\n}"),
    "catch": Shape("try {\nrequireNAME(VALUE);\n} catch (IllegalStateException e) {\nREFUSE\n}", _REQUIRES),
}
_USER = 'session.setAttribute("user", SUBJECT);'
ENDINGS = {
    "throw": Ending("String", 'throw new SecurityException("Bad NAME");', "return SUBJECT;"),
    "null": Ending("String", "return null;", "return SUBJECT;"),
    "false": Ending("boolean", "return false;", "return true;"),
    "empty": Ending("Optional<String>", "return Optional.empty();", "return Optional.of(SUBJECT);"),
    "errors": Ending(
        "List<String>", 'errors.add("Bad NAME");', "return errors;", "List<String> errors = new ArrayList<>();"
    ),
    "session": Ending("void", "return;", _USER),
}
CALLBACK_ENDINGS = {**ENDINGS, "status": Ending("void", 'response.sendError(403, "Bad NAME");\nreturn;', _USER)}
