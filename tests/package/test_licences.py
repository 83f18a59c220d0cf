import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_every_requirement_has_its_licence_listed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    requirements = project["dependencies"] + project["optional-dependencies"]["parquet"]
    rows = re.findall(r"(?m)^\| .* \|$", (ROOT / "docs/licences.md").read_text())
    listed = set(re.findall(r"`([\w-]+)`", "".join(rows)))
    assert {re.match(r"[\w-]+", each)[0] for each in requirements} <= listed
