"""The credentials that the set-up page stores."""

import os
from pathlib import Path
from tempfile import NamedTemporaryFile

from pydantic import BaseModel, ValidationError

from authfix_bot.errors import InputError

FOLDER = "credentials"
FILE = "app.json"


class Credentials(BaseModel):
    """Each stands in for the setting of its name. Every later release must read them: never rename or remove one."""

    app_id: str
    private_key: str
    webhook_secret: str
    github_api_url: str


def stored_credentials(data_dir: Path) -> Credentials | None:
    file = data_dir.expanduser() / FOLDER / FILE
    try:
        return Credentials.model_validate_json(file.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}.") from None
    except ValidationError:
        raise InputError(f"{file} is damaged. Restore it, or delete it and register the App again.") from None


def write_once(file: Path, content: str) -> bool:
    """Whole or not at all, for this user's eyes only, and never over a file that is there."""
    with NamedTemporaryFile("w", dir=file.parent, encoding="utf-8") as partial:
        partial.write(content)
        partial.flush()
        os.fsync(partial.fileno())
        try:
            os.link(partial.name, file)
        except FileExistsError:
            return False
    return True
