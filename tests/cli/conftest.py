import pytest

from tests.cli.radial import write_workbook


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    """Each test starts in a folder that holds only radial.xlsx."""
    monkeypatch.chdir(tmp_path)
    write_workbook("radial.xlsx")
