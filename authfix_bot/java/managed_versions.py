"""Versions that a build does not state, and that follow from one that it does."""

import re
from collections.abc import Iterator

_BOOT = re.compile(r"org\.springframework\.boot:")
_SECURITY = re.compile(
    r"org\.springframework\.security:spring-security-(bom|core|config|web|oauth2-(core|client|resource-server))$"
)
_JOSE = ("org.springframework.security", "spring-security-oauth2-jose")
# The releases of Spring Boot that brought a patch release of Spring Security with a new check.
_BOOT_PATCHES = {(3, 5): (14, "6.5.10"), (4, 0): (6, "7.0.5")}


def implied(coordinates: str, version: str) -> Iterator[tuple[str, str, str]]:
    """Group, artifact and version. The version may be earlier than the true one, but checks the same."""
    major, minor, patch = (*map(int, re.findall(r"\d+", version.partition("-")[0])), 0, 0)[:3]
    if _SECURITY.match(coordinates):
        yield *_JOSE, version
    elif _BOOT.match(coordinates) and major >= 2:
        first, patched = _BOOT_PATCHES.get((major, minor), (0, None))
        yield *_JOSE, patched if patched and patch >= first else f"{major + 3}.{minor}"
    elif coordinates == "com.google.api-client:google-api-client" and (major, minor) != (1, 34):
        yield "com.google.oauth-client", "google-oauth-client", "1.34" if (major, minor) > (1, 34) else "1.33"
