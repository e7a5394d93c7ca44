"""However a source file was saved, it gets the same verdict, and a patch in its own form."""

import codecs

import pytest

from authfix_bot import pipeline
from authfix_bot.request import Request
from tests.support.cases import case_called

PROGRAMS = {"nimbus-aud-only-logged": "SignInService", "no state at all": "Client"}  # the second takes two edits
ACCENTS = "// Größe, café\n"
FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 2).encode(),
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "latin-1": lambda text: (ACCENTS + text).encode("latin-1"),
    "windows-1252": lambda text: (f"// 5 € \u201cnet\u201d\n{text}").encode("cp1252"),
    "utf-16": lambda text: (ACCENTS + text).encode("utf-16"),
    "tabs": lambda text: text.replace("    ", "\t").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "non-ASCII names": lambda text: (
        text.replace("claims", "données").replace("response.", "réponse.").replace(" response)", " réponse)").encode()
    ),
}


def repaired(folder, name, content, report):
    path = folder / "módulo único" / f"{name}.java"
    path.parent.mkdir(parents=True)
    path.write_bytes(content)
    (folder / "Broken.java").write_text('import com.nimbusds.jwt.*; class Broken { "aud" ')
    result = pipeline.repair(Request(folder, report=report, compile=False))
    return result, result.patch.files[f"módulo único/{name}.java"]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("program", PROGRAMS)
def test_the_patch_is_the_plain_one_in_that_form(tmp_path, program, form):
    case, name = case_called(program), PROGRAMS[program]
    (path,) = (each for each in case.files if each.endswith(f"{name}.java"))
    result, patched = repaired(tmp_path, name, FORMS[form](case.files[path]), case.request.report)
    assert patched == FORMS[form](case.patched[path])
    assert [each.path for each in result.skipped] == ["Broken.java"]
