import re
from pathlib import Path

import pytest

from authfix_bot.java.declarations import SourceFile
from authfix_bot.java.project import Project

TEXTS = [b"getAccessToken()", b"ACCESS_TOKEN", b"access token", b"oauth2Token", b"redirectURL", b"OpenID", b""]


@pytest.mark.parametrize(
    "text", [rb"(?i)access_?token|oauth\w*token", rb"(?i)redirect_?ur[il]", rb"(?i)open(id|x)|Access", rb"ACCESS|oauth"]
)
def test_the_quick_search_finds_the_files_that_the_pattern_does(text):
    files = [SourceFile(f"F{number}.java", code) for number, code in enumerate(TEXTS)]
    project, pattern = Project(Path(), {file.path: file for file in files}, []), re.compile(text)
    assert project.matching(pattern) == [file for file in files if pattern.search(file.code)] != []
