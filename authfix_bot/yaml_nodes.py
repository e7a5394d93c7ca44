"""Parses YAML that people write, and says where it is not YAML."""

from __future__ import annotations

import re
from collections.abc import Callable

import yaml


def compose(text: str, mistake: Callable[[int, str], Exception]) -> yaml.Node | None:
    """Nodes, not values: they know their lines, keep `no` and `1.10` as written, and expand no alias."""
    try:
        node: yaml.Node | None = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        # An unclosed bracket or quote is noticed lines later.
        opened = re.search("flow|quoted|simple key", error.context or "")
        mark = (error.context_mark if opened else None) or error.problem_mark
        advice = " Put a value that starts with `*` in quotes." if "alias" in f"{error.context}{error.problem}" else ""
        advice += " Indent with spaces, not tabs." if "'\\t'" in str(error.problem) else ""
        advice += " Leave out Markdown's ``` lines." if "'`'" in str(error.problem) else ""
        advice += " The file has a no-break space, as pasted text may." if "\xa0" in text else ""
        raise mistake(mark.line + 1 if mark else 1, f"It is not YAML: {error.problem}.{advice}") from None
    except yaml.reader.ReaderError as error:
        raise mistake(text.count("\n", 0, error.position) + 1, "It holds a control character.") from None
    except (RecursionError, ValueError, OverflowError):
        raise mistake(1, "It is not YAML, or is nested too deeply.") from None
    return node
