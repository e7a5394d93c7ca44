"""What a maintainer adds to a report with `/authfix rerun`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RerunOptions:
    """Stored in status comments: add fields with defaults, and never rename or remove one."""

    rules: tuple[str, ...] = ()
    method: str | None = None
    hints: tuple[str, ...] = ()  # ROLE=EXPRESSION
    guidance: str = ""

    def over(self, earlier: "RerunOptions") -> "RerunOptions":
        """What is not said again stays as it was."""
        return RerunOptions(
            self.rules or earlier.rules,
            self.method or earlier.method,
            tuple({role_of(hint): hint for hint in (*earlier.hints, *self.hints)}.values()),
            self.guidance or earlier.guidance,
        )


def role_of(hint: str) -> str:
    """`issuer` and `config.issuer` are one role."""
    return hint.partition("=")[0].rpartition(".")[2]
