import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest

from authfix_bot.console.progress import sparse_lines

NETS = [sys.executable, "-m", "authfix_bot", "nets"]
SETTINGS = {name: value for name, value in os.environ.items() if "COLOR" not in name} | {"TERM": "xterm"}


def on_a_terminal(**settings):
    screen, terminal = pty.openpty()
    output = b""
    with subprocess.Popen(NETS, stdout=terminal, env=SETTINGS | settings), open(screen, "rb", buffering=0) as reader:
        os.close(terminal)
        with suppress(OSError):  # how Linux reports the end of a terminal's output
            while chunk := reader.read(4096):
                output += chunk
    return output


@pytest.mark.parametrize(("no_color", "is_coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_it_declines(no_color, is_coloured):
    output = on_a_terminal(NO_COLOR=no_color)
    assert b"aud-contains-client" in output
    assert (b"\x1b[" in output) == is_coloured


def test_a_pipe_gets_plain_utf8_whatever_the_locale():
    settings = SETTINGS | {"PYTHONIOENCODING": "ascii", "FORCE_COLOR": "1"}
    output = subprocess.run([*NETS, "aud"], capture_output=True, env=settings, check=True).stdout.decode()
    assert "●" in output
    assert "\x1b" not in output


def test_a_reader_that_leaves_early_does_not_change_the_status():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run(NETS, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (run.returncode, run.stderr) == (0, b"")


def test_progress_in_a_log_is_sparse(capsys):
    second = 0
    report = sparse_lines(clock=lambda: second)
    for second in range(7):
        report(f"step {second}")
    assert capsys.readouterr().err.splitlines() == ["step 0", "step 3", "step 6"]


def test_start_up_loads_nothing_heavy():
    script = "import sys, authfix_bot.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"z3", "pm4py", "flask", "dbos", "rich", "jinja2", "pydantic"} & set(loaded)
