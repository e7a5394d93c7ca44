"""A model that fails, or has spent its share, is noted and done without."""

import pytest

from authfix_bot.errors import InputError
from authfix_bot.report import as_json, markdown
from tests.llm.shop import filling
from tests.llm.standin import KEY, Raw


def assert_went_on_alone(result, claude, note, requests):
    assert (result.outcome, result.history[-1].proposer) == ("repaired", "grammar")
    assert note in result.model.notes[-1]
    assert note in markdown.pull_request_body(result, 1)
    assert KEY not in as_json.render(result)
    assert len(claude.requests) == requests


@pytest.mark.parametrize(
    ("reply", "note"),
    [
        (Raw("I will not", stop_reason="refusal"), "refused"),
        (Raw('{"suspects": [', stop_reason="max_tokens"), "cut off"),
        (Raw("Line 12, I think"), "malformed"),
        (Raw('{"suspects": [{"line": "twelve"}]}'), "malformed"),
        (Raw(body=b"{}"), "malformed"),
        (Raw(body=b"<html>"), "request failed"),
        (Raw(status=429), "HTTP 429"),
        (Raw(status=529), "HTTP 529"),
        (Raw(status=404), "HTTP 404"),
    ],
)
def test_a_failed_request(shop, claude, reply, note):
    claude.will("Located", reply)
    assert_went_on_alone(shop.repair(), claude, note, requests=2)


def test_a_wrong_key(shop, claude, monkeypatch):
    monkeypatch.setenv("ANTHROPIC_API_KEY", "another")
    assert_went_on_alone(shop.repair(), claude, "key was refused", requests=1)


def test_a_time_out(shop, claude, monkeypatch):
    monkeypatch.setenv("AUTHFIX_MODEL_SECONDS", "1")
    claude.will("Chosen", Raw(hangs=True))
    assert_went_on_alone(shop.repair(), claude, "timed out", requests=1)


def test_a_server_that_is_gone(shop, claude):
    claude.close()
    assert_went_on_alone(shop.repair(), claude, "could not be reached", requests=0)


def test_the_limit_on_rounds(shop, claude, monkeypatch):
    monkeypatch.setenv("AUTHFIX_MODEL_ROUNDS", "3")
    claude.will("Proposed", filling("false"), filling("true"))
    assert_went_on_alone(shop.repair(), claude, "limit on rounds", requests=3)


def test_the_limit_on_tokens_stops_a_request_before_it_is_sent(shop, claude, monkeypatch):
    monkeypatch.setenv("AUTHFIX_MODEL_TOKENS", "1500")
    assert_went_on_alone(shop.repair(), claude, "limit on tokens", requests=0)


def test_a_limit_that_is_no_number_is_named(shop, claude, monkeypatch):
    monkeypatch.setenv("AUTHFIX_MODEL_ROUNDS", "many")
    with pytest.raises(InputError, match="AUTHFIX_MODEL_ROUNDS"):
        shop.repair()
