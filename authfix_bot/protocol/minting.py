"""The tokens that a project signs itself. A check must not demand of them what they never carry."""

import re

from authfix_bot.java.project import Project

_BUILDERS = ("Jwts.builder(", "JWT.create(", "JWTClaimsSet.Builder(")
_SETTERS = {"iss": "Issuer", "aud": "Audience", "exp": "Expir"}


def never_carried(project: Project) -> frozenset[str]:
    """The claims that none of them has. Empty if the project signs no token."""
    texts = {file.code.decode(): builder for builder in _BUILDERS for file in project.mentioning(builder)}
    chains = [_building(text, builder) for text, builder in texts.items() if re.search(r"\.sign(With)?\(", text)]
    found = "\n".join(chains)
    return frozenset(
        claim
        for claim, setter in _SETTERS.items()
        if chains and not re.search(rf'(?i)\.(set|with)?{setter}\w*\(|"{claim}"', found)
    )


def _building(text: str, builder: str) -> str:
    """From each builder to where its token is signed or built."""
    return "\n".join(re.findall(rf"{re.escape(builder)}.*?(?:\.(?:sign|compact|build)\(|\Z)", text, re.DOTALL))
