"""The one error that is the user's to mend."""


class InputError(Exception):
    """Bad usage or input. The message names the cause and is shown without a traceback."""


class AlignmentError(InputError):
    """A mistake on one line of an alignment's file."""

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(f"line {line}: {problem}")

    def in_file(self, path: object) -> InputError:
        return InputError(f"{path}, {self}")
