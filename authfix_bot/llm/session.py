"""One run's requests to the Messages API, within its limits. After any failure the model is left alone."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import anthropic
from anthropic.types import Message, TextBlockParam
from pydantic import BaseModel, ValidationError

from authfix_bot.llm.settings import ModelSettings
from authfix_bot.result import ModelUse

Answer = TypeVar("Answer", bound=BaseModel)

_LONGEST, _SHORTEST = 16_000, 1_000  # tokens of one answer, its thinking included
_CHARACTERS_A_TOKEN = 3  # few, so that the estimate errs on the side of the limit
_STATUSES = {401: "The API key was refused", 429: "A rate or spending limit was reached", 529: "The API is overloaded"}
_ENDINGS = {"refusal": "The model refused", "max_tokens": "The answer was cut off"}


class _NoAnswerError(Exception):
    pass


class Session:
    def __init__(self, settings: ModelSettings) -> None:
        self._settings = settings
        self._seconds_left = settings.model_seconds
        self._is_over = False
        self.use = ModelUse(settings.model)

    @cached_property
    def _client(self) -> anthropic.Anthropic:
        """No retries: the SDK would wait for as long as the server says."""
        key = self._settings.api_key.get_secret_value().strip()
        return anthropic.Anthropic(api_key=key, base_url=self._settings.base_url, max_retries=0)

    def note(self, text: str) -> None:
        self.use = replace(self.use, notes=tuple(dict.fromkeys([*self.use.notes, text])))

    def ask(self, instructions: str, stable: str, question: str, shape: type[Answer]) -> Answer | None:
        """`stable` is what the next question may repeat, and is cached with the instructions."""
        if self._is_over:
            return None
        started = time.monotonic()
        try:
            room = self._room_for_an_answer(len(instructions + stable + question))
            return self._read(self._send(instructions, stable, question, shape, room), shape)
        except _NoAnswerError as failure:
            self._is_over = True
            self.note(f"{failure}, so the search went on without the model.")
            return None
        finally:
            self._seconds_left -= time.monotonic() - started

    def _room_for_an_answer(self, characters: int) -> int:
        settings = self._settings
        room = settings.model_tokens - self.use.tokens - characters // _CHARACTERS_A_TOKEN
        if self.use.requests >= settings.model_rounds:
            raise _NoAnswerError(f"The limit on rounds, {settings.model_rounds}, was reached")
        if room < _SHORTEST:
            raise _NoAnswerError(f"The limit on tokens, {settings.model_tokens}, was reached")
        if self._seconds_left <= 0:
            raise _NoAnswerError(f"The limit on time, {settings.model_seconds:g} s, was reached")
        return min(room, _LONGEST)

    def _send(self, instructions: str, stable: str, question: str, shape: type[BaseModel], room: int) -> Message:
        settings = self._settings
        self.use = replace(self.use, requests=self.use.requests + 1)
        try:
            return self._client.messages.create(
                timeout=self._seconds_left,
                model=settings.model,
                max_tokens=room,
                system=[_cached(instructions)],
                messages=[{"role": "user", "content": [_cached(stable), {"type": "text", "text": question}]}],
                output_config={"format": {"type": "json_schema", "schema": anthropic.transform_schema(shape)}},
            )
        except anthropic.APIStatusError as error:
            said = _STATUSES.get(error.status_code, "The API turned the request down")
            raise _NoAnswerError(f"{said} (HTTP {error.status_code})") from None
        except anthropic.APITimeoutError:
            raise _NoAnswerError("The request timed out") from None
        except anthropic.APIConnectionError:
            raise _NoAnswerError("The API could not be reached") from None
        except Exception as error:  # such as a body that is not JSON; its text could hold the key
            raise _NoAnswerError(f"The request failed with {type(error).__name__}") from None

    def _read(self, message: Message, shape: type[Answer]) -> Answer:
        """The SDK does not validate what the server sends."""
        try:
            usage, use = message.usage, self.use
            cached = int(usage.cache_read_input_tokens or 0)
            given = int(usage.input_tokens) + int(usage.cache_creation_input_tokens or 0) + cached
            self.use = replace(
                use,
                input_tokens=use.input_tokens + given,
                cached_tokens=use.cached_tokens + cached,
                output_tokens=use.output_tokens + int(usage.output_tokens),
            )
            if message.stop_reason != "end_turn":
                raise _NoAnswerError(_ENDINGS.get(str(message.stop_reason), _ENDINGS["max_tokens"]))
            return shape.model_validate_json("".join(each.text for each in message.content if each.type == "text"))
        except (ValidationError, AttributeError, TypeError, ValueError):
            raise _NoAnswerError("The answer was malformed") from None


def _cached(text: str) -> TextBlockParam:
    return {"type": "text", "text": text, "cache_control": {"type": "ephemeral"}}
