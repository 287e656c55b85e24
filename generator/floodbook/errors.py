"""The one error that users see: what is wrong with their input, where, and what to do."""

from collections.abc import Iterable


class InputError(Exception):
    """Bad input. Each of `problems` names the file, the place and the remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)

    @classmethod
    def joining(cls, errors: Iterable["InputError"]) -> "InputError":
        """One error that lists the problems of several, each once."""
        return cls(*dict.fromkeys(problem for error in errors for problem in error.problems))
