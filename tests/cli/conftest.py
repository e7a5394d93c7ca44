import subprocess

import pytest

from authfix_bot.cli import main


@pytest.fixture
def authfix(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return subprocess.CompletedProcess(arguments, ending.value.code, *capsys.readouterr())

    return run
