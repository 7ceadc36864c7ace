"""An invented Bavarian ward of 18 in anaesthesia and theatres, with on-call on site and at home."""

from collections.abc import Iterator

STAFF = {
    38.5: "Monika Brandl, Stefan Huber, Katrin Eder, Jonas Wimmer, Aylin Demir, Florian Aigner, Theresa Lindner, "
    "Marko Jurić, Veronika Stadler, Tobias Reindl, Lena Obermaier, Paul Kellner",
    30: "Sabine Gruber, Irina Vogt, Andreas Pichler",
    19.25: "Martina Seidl, Claudia Hofer, Nina Rieger",
}
HEAD, MORNINGS = "Monika Brandl", "Martina Seidl"


def people() -> Iterator[tuple[str, float]]:
    """Each person's name and hours a week."""
    for hours, names in STAFF.items():
        for name in names.split(", "):
            yield name, hours
