"""Rebuild the example workbooks, the blank templates and the reference page."""

import re
from dataclasses import replace
from pathlib import Path

from planner.files.atomic import write_files
from planner.files.conversion import typed_contents
from planner.files.examples import example_names
from planner.files.load import load_study
from planner.files.reference import reference_page
from planner.files.template import Contents, build_workbook, study_workbook

STUDIES = Path(__file__).resolve().parent
ROOT = STUDIES.parent


def generated_files() -> dict[Path, bytes]:
    return {
        **{STUDIES / f"{name}.xlsx": _example(name) for name in example_names()},
        ROOT / "templates" / "study.xlsx": study_workbook(),
        ROOT / "templates" / "estudio.xlsx": build_workbook(
            Contents(settings={"language": "es"}), "es"
        ),
        ROOT / "docs" / "workbook.md": reference_page().encode(),
    }


def _example(name: str) -> bytes:
    load_study(STUDIES / name)  # refuses a folder with faults
    contents, _ = typed_contents(STUDIES / name)
    return build_workbook(replace(contents, about=_about(name)), "en")


def _about(name: str) -> list[str]:
    """The paragraphs of the study's section of README.md, then any notice that its data carry."""
    readme = (STUDIES / "README.md").read_text(encoding="utf-8")
    text = readme.partition(f"\n## {name}\n")[2].split("\n## ")[0]
    if (notice := STUDIES / name / "NOTICE.md").exists():
        text += "\n\n" + re.sub(r"[*#]", "", notice.read_text(encoding="utf-8"))
    return [" ".join(paragraph.split()) for paragraph in text.split("\n\n") if paragraph.strip()]


if __name__ == "__main__":
    write_files(generated_files())
