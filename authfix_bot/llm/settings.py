"""Which model is asked, and how much one run may spend on it."""

from pydantic import Field, PositiveFloat, PositiveInt, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from authfix_bot.errors import InputError


class ModelSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="AUTHFIX_", env_ignore_empty=True, protected_namespaces=())

    api_key: SecretStr = Field(validation_alias="ANTHROPIC_API_KEY")
    base_url: str | None = Field(None, validation_alias="ANTHROPIC_BASE_URL")
    model: str = "claude-opus-5-5"
    model_rounds: PositiveInt = 12
    model_tokens: PositiveInt = 400_000
    model_seconds: PositiveFloat = Field(300, le=86_400)


def read_settings() -> ModelSettings:
    try:
        return ModelSettings()  # type: ignore[call-arg]
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"AUTHFIX_{str(first['loc'][0]).upper()}: {first['msg']}") from None
