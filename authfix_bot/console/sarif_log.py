"""The part of a SARIF 2.1.0 log that says what was found and where."""

import json
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic.alias_generators import to_camel

from authfix_bot.console.reading import read_text
from authfix_bot.errors import InputError


class _Object(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: object) -> object:
        return {key: value for key, value in data.items() if value is not None} if isinstance(data, dict) else data


class Message(_Object):
    text: str = ""
    markdown: str = ""
    id: str = ""
    arguments: tuple[str, ...] = ()


class Properties(_Object):
    tags: tuple[str, ...] = ()


class Rule(_Object):
    id: str = ""
    name: str = ""
    index: int = -1
    short_description: Message = Message()
    full_description: Message = Message()
    message_strings: dict[str, Message] = {}
    properties: Properties = Properties()


class Component(_Object):
    rules: tuple[Rule, ...] = ()


class Tool(_Object):
    driver: Component = Component()
    extensions: tuple[Component, ...] = ()


class ArtifactLocation(_Object):
    uri: str = ""
    uri_base_id: str = ""
    index: int = -1


class Artifact(_Object):
    location: ArtifactLocation = ArtifactLocation()


class Region(_Object):
    start_line: int = 1


class PhysicalLocation(_Object):
    artifact_location: ArtifactLocation = ArtifactLocation()
    region: Region = Region()


class Location(_Object):
    physical_location: PhysicalLocation = PhysicalLocation()


class Suppression(_Object):
    status: str = "accepted"


class Alert(_Object):
    rule_id: str = ""
    rule_index: int = -1
    rule: Rule = Rule()
    kind: str = "fail"
    baseline_state: str = ""
    message: Message = Message()
    locations: tuple[Location, ...] = ()
    suppressions: tuple[Suppression, ...] = ()

    @property
    def stands(self) -> bool:
        suppressed = any(suppression.status == "accepted" for suppression in self.suppressions)
        return self.kind not in ("pass", "notApplicable") and self.baseline_state != "absent" and not suppressed


class Run(_Object):
    tool: Tool = Tool()
    artifacts: tuple[Artifact, ...] = ()
    original_uri_base_ids: dict[str, ArtifactLocation] = {}
    results: tuple[Alert, ...] = ()


class Log(_Object):
    runs: tuple[Run, ...]


def read_log(path: Path) -> Log:
    try:
        return Log.model_validate(json.loads(read_text(path)))
    except json.JSONDecodeError as error:
        raise InputError(f"{path} is not JSON: {error}") from None
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"])) or "the top level"
        problem = "is missing" if first["type"] == "missing" else "has the wrong type"
        raise InputError(f"{path} is not a SARIF 2.1.0 log: {where} {problem}") from None
