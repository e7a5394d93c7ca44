"""The record that is stored for each accepted delivery."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class Job(BaseModel):
    """Says only where to look: the rest is read from GitHub when the job runs.

    Every later release must read format 1. Add fields with defaults; never rename or remove one.
    """

    model_config = ConfigDict(frozen=True)

    format: Literal[1] = 1
    id: str  # the same for every delivery that tells of one labelling
    delivery: str
    installation_id: int
    repository_id: int
    repository: str  # owner/name
    issue: int
    sender: str
