"""What Biome cannot see, as it reads one script at a time."""

import json
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_each_name_that_biome_takes_on_trust_is_defined():
    config = json.loads(re.sub(r"(?m)^ *//.*", "", (ROOT / "biome.jsonc").read_text()))
    (sheets,) = config["overrides"]
    shared = (ROOT / "roster_site/static/js/taps.js").read_text()
    declared = re.findall(r"(?m)^(?:const|let|function) (\w+|\{.*?\})", shared)
    defined = {*re.findall(r"\w+", " ".join(declared)), *config["javascript"]["globals"]}
    assert set(sheets["javascript"]["globals"]) - defined == set()
