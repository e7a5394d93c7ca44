"""What `/metrics` serves. It names no repository, since anyone who can reach the webhook can read it."""

import time
from collections.abc import Callable, Iterator

from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from authfix_bot.bot.jobs.job_store import Tally

_STATES = {
    "waiting": ("ENQUEUED",),
    "running": ("PENDING",),
    "done": ("SUCCESS",),
    "given_up": ("ERROR", "CANCELLED", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"),
}


class Metrics:
    def __init__(self, tallies: Callable[[], dict[str, Tally]]) -> None:
        self._registry = registry = CollectorRegistry()
        self._deliveries = Counter("authfix_deliveries", "Deliveries, by HTTP status.", ["status"], registry=registry)
        self._answers = Histogram("authfix_delivery_seconds", "Time taken to answer a delivery.", registry=registry)
        registry.register(_Jobs(tallies))

    def count_delivery(self, status: int, seconds: float) -> None:
        self._deliveries.labels(status).inc()
        self._answers.observe(seconds)

    def text(self) -> bytes:
        return generate_latest(self._registry)


class _Jobs(Collector):
    """From the database, so that it covers every worker."""

    def __init__(self, tallies: Callable[[], dict[str, Tally]]) -> None:
        self._tallies = tallies

    def collect(self) -> Iterator[GaugeMetricFamily]:
        tallies = self._tallies()
        jobs = GaugeMetricFamily("authfix_jobs", "Stored jobs, by state.", labels=["state"])
        for state, names in _STATES.items():
            jobs.add_metric([state], sum(tallies[name].jobs for name in names if name in tallies))
        yield jobs
        wait = time.time() - tallies["ENQUEUED"].oldest_ms / 1000 if "ENQUEUED" in tallies else 0
        yield GaugeMetricFamily("authfix_oldest_waiting_job_seconds", "Age of the oldest waiting job.", max(wait, 0))
