"""The engine's child process, where it does not get as far as a result."""

from authfix_bot.bot.analysis import Question, analyse


def question(root):
    return Question(root=root, report="Expired tokens are accepted", issue_number=1)


def test_bad_input_is_a_comment_without_the_servers_paths(tmp_path):
    comment = analyse(question(tmp_path / "absent"))
    assert "The repository" in comment.text
    assert str(tmp_path) not in comment.text


def test_an_analysis_past_its_time_is_stopped(tmp_path):
    assert "was stopped at its limit" in analyse(question(tmp_path / "files"), time_limit=0).text


def test_a_child_that_dies_is_a_comment(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "not a number")  # Python then refuses to start
    assert "error inside AuthFix" in analyse(question(tmp_path / "files")).text
