"""Bad input, described so that its author can mend it."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_PROBLEMS = 10


class InputError(ValueError):
    """One or more problems, each of which names its place and its cause."""

    def __init__(self, *problems: str) -> None:
        self.problems = list(problems[:MOST_PROBLEMS])
        if len(problems) > MOST_PROBLEMS:
            self.problems.append("There are more problems after these.")
        super().__init__("\n".join(self.problems))

    def within(self, place: str) -> "InputError":
        return InputError(*(f"{place}: {problem}" for problem in self.problems))


def quote(value: object) -> str:
    """A user's value, short and free of control characters."""
    text = "null" if value is None else str(value)
    text = "".join(c if c.isprintable() else "?" for c in text[:60]) + ("…" if len(text) > 60 else "")
    return f'"{text}"'


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Says that a name is unknown, with the nearest valid one, or else the valid ones."""
    choices = list(known)
    folded = {choice.casefold(): choice for choice in choices}
    cause = f"unknown {what} {quote(name)}"
    if near := get_close_matches(name[:100].strip().casefold(), folded, n=1):
        return f"{cause}; did you mean {quote(folded[near[0]])}?"
    if 0 < len(choices) <= 20:
        return f"{cause}; choose from {', '.join(map(quote, choices))}"
    return cause
