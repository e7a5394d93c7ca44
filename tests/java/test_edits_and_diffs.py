import os
import random
import subprocess

import pytest

from authfix_bot.java.declarations import SourceFile
from authfix_bot.java.diffs import unified_diff
from authfix_bot.java.edits import Edit, add_import, apply_edits, indent_unit, insert_after, insert_before, replace

BEFORE = """package p;

class A {
    void m() {
        first("é"); // why
        // about the second
        second();
    }
}
"""
AFTER = """package p;

import q.B;

class A {
    void m() {
        first("é"); // why
        after();
        // about the second
        third(
            1);
    }
}
"""
STYLES = {
    "plain": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mixed": lambda text: text.replace("\n", "\r\n").replace("}\r\n", "}\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "latin-1": lambda text: text.encode("latin-1"),
    "gbk": lambda text: text.replace("é", "登录").encode("gbk"),
    "utf-16-le": lambda text: f"\ufeff{text}".encode("utf-16-le"),
    "utf-16-be": lambda text: f"\ufeff{text}".encode("utf-16-be"),
}


def edited(code, edit):
    """`edit` is given the file and the span of its last statement."""
    file = SourceFile("A.java", code.encode())
    return apply_edits(file, [edit(file, file.methods[0].body.body[-1].span)]).saved.decode()


@pytest.mark.parametrize("style", STYLES)
def test_edits_keep_the_file_s_own_form(style):
    file = SourceFile("A.java", STYLES[style](BEFORE))
    first, second = (statement.span for statement in file.methods[0].body.body)
    edits = [
        replace(second, "third(\n            1);"),
        add_import(file, "q.B"),
        insert_after(file, first, ["after();"]),
    ]
    assert apply_edits(file, edits + edits).saved == STYLES[style](AFTER)


@pytest.mark.parametrize("unit", ["\t", "  ", "    "])
def test_a_check_goes_above_the_comment_in_the_file_s_indentation(unit):
    code = BEFORE.replace("    ", unit)
    result = edited(code, lambda file, span: insert_before(file, span, ["if (x)", indent_unit(file) + "return;"]))
    assert result == code.replace("// about", f"if (x)\n{unit * 3}return;\n{unit * 2}// about")


@pytest.mark.parametrize(
    ("insert", "before", "after"),
    [
        (insert_before, "a(); b();", "a(); n(); b();"),
        (insert_after, "a(); b();", "a(); b(); n();"),
        (insert_before, "a();\n\n b();", "a();\n\n n();\n\n b();"),
        (insert_before, "/* a();\n // old */\n b();", "/* a();\n // old */\n n();\n b();"),
    ],
)
def test_insertions_in_tight_places(insert, before, after):
    code = "class A { void m() { %s } }"
    assert edited(code % before, lambda file, span: insert(file, span, ["n();"])) == code % after


def test_quoting_several_lines_of_a_crlf_file_does_not_double_the_returns():
    code = "class A { void m() { f(1,\r\n 2); } }\r\n"
    assert edited(code, lambda file, span: replace(span, "x." + file.text(span))) == code.replace("f(", "x.f(")


def test_a_character_that_the_encoding_lacks_is_refused():
    with pytest.raises(UnicodeEncodeError):
        apply_edits(SourceFile("A.java", b"// \xe9\n"), [Edit(0, 0, "登")])


@pytest.mark.parametrize(
    "expected",
    [
        "<import m.B;\n\n>",
        "import m.A; // why\n<import m.B;\n>import m.C;\nimport a.A;\n",
        "import static m.A.a;\nimport a.A;\n\n<import m.B;\n>import m.C;\n",
        "/*\n package old;\n*/\npackage p;\n<\nimport m.B;\n>",
        "package p;< import m.B;> /* two\n lines */\n",
        "package p; <import m.B; >import m.C;\n",
    ],
)
def test_an_import_goes_in_its_place(expected):
    head, added, tail = (expected + "class A { }").replace(">", "<").split("<")
    file = SourceFile("A.java", (head + tail).encode())
    assert apply_edits(file, [add_import(file, "m.B")]).saved.decode() == head + added + tail


def assert_git_applies(folder, pairs):
    def git(*arguments, given=None):
        own = {"PATH": os.environ["PATH"], "GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
        subprocess.run(["git", *arguments], cwd=folder, input=given, env=own, check=True, timeout=60)

    for before, _ in pairs:
        (folder / before.path).write_bytes(before.saved)
    diff = "".join(unified_diff(*pair) for pair in pairs)
    git("init", "--quiet")
    git("apply", "--whitespace=nowarn", given=diff.encode(errors="surrogateescape"))
    for _, after in pairs:
        assert (folder / after.path).read_bytes() == after.saved


@pytest.mark.parametrize("style", [style for style in STYLES if "utf-16" not in style])
def test_git_applies_random_diffs_exactly(tmp_path, style):
    rng, pairs = random.Random(style), []
    lines = ["}\n", "}\n", "\n", "\tf();\n", "if (a) {\n", "// é\n", "-- x\n", "++ x\n", "\\ x\n", "\f\n", "g(); \n"]
    for number in range(100):
        old = rng.choices(lines, k=rng.randint(0, 30))
        new = list(old)
        for _ in range(rng.randint(1, 4)):
            at = rng.randint(0, len(new))
            new[at : at + rng.randint(0, 2)] = rng.choices([*lines, "unended"], k=rng.randint(0, 3))
        pairs.append([SourceFile(f"é {number}.java", STYLES[style]("".join(each))) for each in (old, new)])
    assert_git_applies(tmp_path, pairs)


def test_git_applies_a_diff_to_utf_16_when_it_is_told_the_encoding(tmp_path):
    (tmp_path / ".gitattributes").write_text("*.java working-tree-encoding=UTF-16LE-BOM\n")
    assert_git_applies(tmp_path, [[SourceFile("A.java", STYLES["utf-16-le"](text)) for text in (BEFORE, AFTER)]])


def test_a_new_block_does_not_begin_with_the_last_one_s_brace():
    old, new = (SourceFile("A.java", b"if (a) {\n}\n%sb();\nc();\nd();\n" % added) for added in (b"", b"if (x) {\n}\n"))
    assert "\n }\n+if (x) {\n+}\n b();" in unified_diff(old, new)
    assert unified_diff(old, old) == ""
