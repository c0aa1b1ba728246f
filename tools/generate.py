"""Writes the files that are generated from the code. A test checks that they are current."""

import json
from pathlib import Path

from coverlife.study.json_schema import json_schema

ROOT = Path(__file__).parents[1]


def generated() -> dict[Path, str]:
    return {ROOT / "config/study.schema.json": json.dumps(json_schema(), indent=1) + "\n"}


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
