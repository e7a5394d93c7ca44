"""The tokens that a project signs itself. A check must not demand of them what they never carry."""

import re

from authfix_bot.java.project import Project

_BUILDERS = ("Jwts.builder(", "JWT.create(", "JWTClaimsSet.Builder(", "JwtClaimsSet.builder(")
SIGNS = re.compile(r"\.sign(With)?\(|JwtEncoder")
_SETTERS = {"iss": "Issuer", "aud": "Audience", "exp": "Expir"}


def never_carried(project: Project) -> frozenset[str]:
    """The claims that none of them has. Empty if the project signs no token."""
    found = minting_code(project)
    return frozenset(
        claim
        for claim, setter in _SETTERS.items()
        if found and not re.search(rf'(?i)\.(set|with)?{setter}\w*\(|"{claim}"', found)
    )


def minting_code(project: Project) -> str:
    """The code that puts their claims together."""
    texts = {file.code.decode(): builder for builder in _BUILDERS for file in project.mentioning(builder)}
    return "\n".join(_building(text, builder) for text, builder in texts.items() if SIGNS.search(text))


def _building(text: str, builder: str) -> str:
    """From each builder to where its token is signed or built."""
    return "\n".join(re.findall(rf"{re.escape(builder)}.*?(?:\.(?:sign|compact|build)\(|\Z)", text, re.DOTALL))
