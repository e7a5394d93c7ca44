"""Reading a command from a comment."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from authfix_bot.bot.comments.commands import Command, command_text, parse_command
from authfix_bot.bot.comments.rerun_options import RerunOptions
from authfix_bot.report.markdown import notice
from authfix_bot.report.wording import hint_options


def read(comment):
    text = command_text(comment)
    return None if text is None else parse_command(text)


@pytest.mark.parametrize(
    "comment",
    [
        "/authfix rerun",
        "     /AuthFix \t RERUN  \r\n",
        "/ authfix: re-run.",
        "/authfix\N{NO-BREAK SPACE}re run",
        "Thanks!\r\n/authfix rerun",
        "> /authfix verify\n\n/authfix rerun\n\n> an earlier mail",
        "Use `<code>` there.\n\n/authfix rerun",
    ],
)
def test_case_and_spacing_are_forgiven(comment):
    assert read(comment) == Command("rerun")


@pytest.mark.parametrize(
    "comment",
    [
        "> /authfix rerun",
        "> They said:\n/authfix rerun",
        "```\n/authfix rerun\n```",
        "~~~\n/authfix rerun",
        "Like so:\n\n    /authfix rerun",
        "`/authfix rerun`",
        "Try `this\n/authfix rerun\n` some day",
        '"/authfix rerun"',
        "You could say /authfix rerun",
        "- /authfix rerun",
        "<!--\n/authfix rerun\n-->",
        "Hidden <!--\n/authfix rerun\n-->",
        "<blockquote>\n\n/authfix rerun\n\n</blockquote>",
        "/authfix/issue-1 is the branch",
        "/authorize please",
        "/autofix",
        notice("help", mistake=""),
    ],
)
def test_what_is_quoted_or_not_meant_for_us_is_no_command(comment):
    assert read(comment) is None


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("--rule AUD, iss --rule=exp", RerunOptions(rules=("aud", "iss", "exp"))),
        ("rule=aud method = `Login.verify`", RerunOptions(("aud",), "Login.verify")),
        (
            "\nRule: aud\nMethod: Login.verify\nKeep it short.",
            RerunOptions(("aud",), "Login.verify", (), "Keep it short."),
        ),
        ("\N{EM DASH}method Login#verify", RerunOptions(method="Login#verify")),
        ('--hint issuer = get("a b", 1) please', RerunOptions(hints=('issuer=get("a b", 1)',), guidance="please")),
        ('--hint config.issuer="https://a" + id', RerunOptions(hints=('config.issuer="https://a" + id',))),
        ("--hint \u2018nonce=a ? b : c\u2019 --hint alg=`d`", RerunOptions(hints=("nonce=a ? b : c", "alg=d"))),
        (hint_options(['config.issuer=p.get("x")']), RerunOptions(hints=('config.issuer=p.get("x")',))),
        ("don't change the method: it's public", RerunOptions(guidance="don't change the method: it's public")),
    ],
)
def test_rerun_takes_options_and_guidance(words, options):
    assert read(f"/authfix rerun {words}") == Command("rerun", options)


@pytest.mark.parametrize(
    ("comment", "complaint"),
    [
        ("/authfix", ""),
        ("/authfix HELP me", ""),
        ("/authfix verfy", "Did you mean `/authfix verify`?"),
        ("/autfix rerun", "start with `/authfix`"),
        ("/authfix rerun --methd A.b", "Did you mean `--method`?"),
        ("/authfix rerun --rule --method A.b", "`--rule` needs a value"),
        ("/authfix rerun --hint issuer", "ROLE=EXPRESSION"),
        ("/authfix rerun --hint issuer=", "no expression"),
        ("/authfix rerun --method A.b --method C.d", "only once"),
        ("/authfix verify --rule aud", "no options"),
        ("/authfix rerun\n/authfix verify", "one command"),
        pytest.param("/authfix rerun " + "a" * 5000, "at most 4,000", id="long"),
    ],
)
def test_a_mistake_gets_help_that_names_it(comment, complaint):
    command = read(comment)
    assert command.verb == "help"
    assert complaint in command.mistake
    assert bool(complaint) == bool(command.mistake)


PIECES = [
    "/authfix",
    " rerun",
    " verify",
    " --hint ",
    " --rule",
    " method=",
    "a=",
    *" \n\r\t'\"`()=,+>\\\0\ud800",
    "<!--",
]


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=20).map("".join))
def test_any_text_is_a_command_or_gets_help(text):
    command = read(f"/authfix rerun {text}")
    assert command is None or command.verb == "rerun" or command.mistake
    assert command is None or all(hint.partition("=")[2] for hint in command.options.hints)
    assert command is None or notice("help", mistake=command.mistake).encode()


def test_a_later_rerun_keeps_what_it_does_not_say_again():
    earlier = RerunOptions(("aud",), "A.b", ("config.issuer=a", "nonce=b"), "Be brief.")
    later = RerunOptions(rules=("iss",), hints=("issuer=c",))
    assert later.over(earlier) == RerunOptions(("iss",), "A.b", ("issuer=c", "nonce=b"), "Be brief.")
