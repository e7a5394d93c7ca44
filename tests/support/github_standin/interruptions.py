"""Lets a test act, or fail the request, just before or after GitHub performs an operation."""

from collections import defaultdict

from tests.support.github_standin.model import Refusal


class Interruptions:
    def __init__(self):
        self._waiting = defaultdict(list)

    def once(self, moment, operation_id, action):
        """`moment` is "before" or "after". `action` is a function to call or a Refusal to answer with."""
        self._waiting[moment, operation_id].append(action)

    def fire(self, moment, operation_id):
        if waiting := self._waiting[moment, operation_id]:
            action = waiting.pop(0)
            if isinstance(action, Refusal):
                raise action
            action()

    def unfired(self):
        return [key for key, waiting in self._waiting.items() if waiting]
