"""Log lines that carry their delivery's id, and never a token."""

import logging
import re
from contextvars import ContextVar

delivery: ContextVar[str] = ContextVar("delivery", default="")

# An installation token, the same as git sends it, and the App's JWT.
_TOKEN = re.compile(r"ghs_[\w.-]+|eC1hY2Nlc3MtdG9rZW46[\w+/=]+|eyJ[\w-]+\.[\w-]+\.[\w-]+")


def redacted(text: str) -> str:
    return _TOKEN.sub("[token]", text)


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        about = f"delivery {delivery.get()}: " if delivery.get() else ""
        start = f"{self.formatTime(record)} {record.levelname} {about}"
        return "\n".join(start + line for line in redacted(super().format(record)).splitlines())


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter())
    logging.basicConfig(handlers=[handler])
    logging.getLogger("authfix_bot").setLevel(logging.INFO)
