"""Past these, input is refused at once. Below them, time and memory grow with the work."""

PEOPLE = 1_000
DAYS = 370
SHIFTS = 64
FAMILIES = 200
RULES = 50_000
GOALS = 1_000
PATTERN_LENGTH = 14
FILE_BYTES = 20 * 1024 * 1024
SECONDS = 3_600
NUMBER = 1_000_000_000
NAME_LENGTH = 200
YEARS = range(1900, 2200)
