"""Rebuild the example workbooks, the blank template and the reference page."""

import re
from pathlib import Path

from planner.files.atomic import write_files
from planner.files.examples import example_names
from planner.files.load import load_study, read_source
from planner.files.reference import reference_page
from planner.files.template import study_workbook
from planner.study.drafting import draft_study
from planner.study.records import Record

STUDIES = Path(__file__).resolve().parent
ROOT = STUDIES.parent


def generated_files() -> dict[Path, bytes]:
    return {
        **{STUDIES / f"{name}.xlsx": _example(name) for name in example_names()},
        ROOT / "templates" / "study.xlsx": study_workbook(),
        ROOT / "docs" / "workbook.md": reference_page().encode(),
    }


def _example(name: str) -> bytes:
    """The folder's cells as typed: a blank stays blank, and rows keep their order."""
    load_study(STUDIES / name)  # refuses a folder with faults
    draft = draft_study(read_source(STUDIES / name), {})
    sheets = {sheet: [_typed(record) for record in rows] for sheet, rows in draft.sheets.items()}
    return study_workbook(sheets, _typed(draft.settings), about=_about(name))


def _typed(record: Record) -> dict[str, object]:
    return {name: record.columns[name].as_typed(value) for name, value in record.values.items()}


def _about(name: str) -> list[str]:
    """The paragraphs of the study's section of README.md, then any notice that its data carry."""
    readme = (STUDIES / "README.md").read_text(encoding="utf-8")
    text = readme.split(f"\n## {name}\n")[1].split("\n## ")[0]
    if (notice := STUDIES / name / "NOTICE.md").exists():
        text += "\n\n" + re.sub(r"[*#]", "", notice.read_text(encoding="utf-8"))
    return [" ".join(paragraph.split()) for paragraph in text.split("\n\n") if paragraph.strip()]


if __name__ == "__main__":
    write_files(generated_files())
