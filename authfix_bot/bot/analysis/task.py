"""What a job asks of the analysis. It holds no credential."""

from pathlib import Path

from pydantic import BaseModel, ConfigDict

from authfix_bot.bot.comments.bug_history import Memory
from authfix_bot.bot.comments.rerun_options import Steering
from authfix_bot.bot.config.repository_config import Config


class Report(BaseModel):
    model_config = ConfigDict(frozen=True)

    origin: int | str  # an issue's number or an alert's address
    words: str
    rules: tuple[str, ...] = ()
    position: tuple[str, int] | None = None  # an alert's file and line


class Question(BaseModel):
    model_config = ConfigDict(frozen=True)

    root: Path
    commit: str
    report: Report
    delivery: str
    base_root: Path | None = None  # given when `root` is people's work on a patch, to be checked and not repaired
    config: Config = Config()
    memory: Memory = Memory()
    steering: Steering = Steering()
    is_public: bool = False
