"""Loads the libraries that try.sh exported, and checks each against its manifest."""

import importlib
import json
import sys
from pathlib import Path

for problem in ("ttp", "tpp"):
    folder = Path(f"library-{problem}").resolve()
    sys.path.insert(0, str(folder))
    check = json.loads((folder / "manifest.json").read_text())["check"]
    instance = importlib.import_module(f"coevo_{problem}").Instance.from_file(
        folder / check["instance"])
    objective = instance.solve(work=check["work"], seed=check["seed"]).objective
    if objective != check["objective"]:
        sys.exit(f"{problem}: the library gives {objective}, not {check['objective']}")
    print(f"{problem}: the library gives {objective}, as its manifest says")
