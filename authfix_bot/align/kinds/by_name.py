"""The inference for every kind of message, by what a net says that it is about."""

from __future__ import annotations

from authfix_bot.align.inference import Inference
from authfix_bot.align.kinds.answers import DiscoveryInference, UserInfoInference
from authfix_bot.align.kinds.authorization import AuthorizationInference
from authfix_bot.align.kinds.base import MessageInference
from authfix_bot.align.kinds.callback import CallbackInference, FlowInference
from authfix_bot.align.kinds.grants import CodeGrantInference, RefreshGrantInference
from authfix_bot.align.kinds.login import LoginInference
from authfix_bot.align.kinds.stored import StoredTokenInference
from authfix_bot.check.codebase import EntryGuesser
from authfix_bot.check.reading import Reading
from authfix_bot.nets.spec import About

MESSAGES: dict[About, MessageInference] = {
    "login": LoginInference(),
    "callback": CallbackInference(),
    "flow": FlowInference(),
    "userinfo": UserInfoInference(),
    "discovery": DiscoveryInference(),
    "authorization_request": AuthorizationInference(),
    "code_grant": CodeGrantInference(),
    "refresh_grant": RefreshGrantInference(),
    "stored_token": StoredTokenInference(),
}


def guessers(demands_claims: bool) -> dict[About, EntryGuesser]:
    return {"token": Inference(demands_claims), **MESSAGES}


def is_whole(reading: Reading) -> bool:
    """Whether the run shows all that is done with a message other than a token."""
    return reading.domain is not None and MESSAGES[reading.about].is_whole(reading.domain)
