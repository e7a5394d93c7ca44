"""However a source file was saved, it gets the same verdict, and a patch in its own form."""

import codecs

import pytest

from authfix_bot import pipeline
from authfix_bot.request import Request
from tests.support.jvm.fixture import FIXTURES_FOLDER, load_fixture
from tests.support.messages.faults import FAULTS

FIXTURE = load_fixture(FIXTURES_FOLDER / "nimbus-aud-only-logged")
PROGRAMS = {
    "token": (next(FIXTURE.buggy.rglob("SignInService.java")).read_text(), "SignInService", FIXTURE.report),
    "two edits": (FAULTS["no state at all"].planted(), "Client", FAULTS["no state at all"].report),
}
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
    text, name, report = PROGRAMS[program]
    _, plain = repaired(tmp_path / "plain", name, text.encode(), report)
    result, patched = repaired(tmp_path / "saved", name, FORMS[form](text), report)
    assert patched == FORMS[form](plain.decode())
    assert [each.path for each in result.skipped] == ["Broken.java"]
