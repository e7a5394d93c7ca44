"""How a patch compares with the right fix, where it has been read."""

import hashlib
import json
from pathlib import Path

LABELS = ("equivalent", "different", "wrong", "unread")
_READ = json.loads((Path(__file__).resolve().parents[1] / "patch_labels.json").read_text(encoding="utf-8"))["cases"]


def fingerprint(diff: str) -> str:
    return hashlib.sha256(diff.encode()).hexdigest()[:12]


def label_of(case_id: str, diff: str) -> str:
    """A label holds only for the very patch that was read."""
    read = _READ.get(case_id, {})
    return read["label"] if read.get("patch") == fingerprint(diff) else "unread"
