"""The App's webhook as GitHub sees it: where it points, and how each delivery went."""

from dataclasses import dataclass, field
from datetime import UTC, datetime

import requests

from tests.support.github_standin.credentials import WEBHOOK_SECRET
from tests.support.github_standin.deliveries import Delivery


@dataclass(frozen=True)
class Attempt:
    delivery: Delivery
    status: int  # 0 when GitHub could not connect
    moment: datetime = field(default_factory=lambda: datetime.now(UTC))


@dataclass
class Hook:
    url: str = "http://127.0.0.1/webhook"
    secret: str | None = WEBHOOK_SECRET
    attempts: list[Attempt] = field(default_factory=list)

    def deliver(self, delivery):
        try:
            status = delivery.send(self.url, self.secret or "").status_code
        except requests.RequestException:
            status = 0
        self.attempts.append(Attempt(delivery, status))
        return status
