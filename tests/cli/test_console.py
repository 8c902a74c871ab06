"""Languages, code pages, start-up, and the ways in which a run can end."""

import contextlib
import os
import signal
import subprocess
import sys

import pytest

from tests.cli.radial import (
    PROGRAM,
    QUICK,
    in_a_process,
    planner,
    refused,
    results,
    sheets,
    write_workbook,
)


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize(
    ("options", "settings"),
    [(["--language", "es"], {}), (["--set", "language=es"], {}), ([], {"language": "es"})],
)
def test_a_run_in_spanish(options, settings):
    write_workbook("radial.xlsx", **settings)
    result = planner("rank", "radial.xlsx", *QUICK, *options)
    assert "construir Second" in result.stdout
    assert "Se escribió" in result.stdout
    assert "20 años, error estándar del" in result.stderr
    assert "Advertencia: Sin convergencia" in result.stderr


def test_the_flag_beats_the_language_of_the_workbook():
    write_workbook("radial.xlsx", language="es")
    assert "Reserva: 40,0 MW" in planner("check", "radial.xlsx").stdout
    assert "Reserve: 40.0 MW" in planner("check", "radial.xlsx", "--language", "en").stdout


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("absent.xlsx --language es", "No existe el archivo"),
        ("absent.xlsx --set idioma=es", "No existe el archivo"),
        ("radial.xlsx --seed 1 --seed 2 --language es", "aparece más de una vez"),
        ("my study.xlsx --set language=es", "entre comillas"),
        ("faulty.xlsx --out a.pdf", "(hoja generators, celda C2)"),
        ("faulty.xlsx --out a.pdf", "van en una carpeta"),
    ],
)
def test_refusals_in_spanish(line, said):
    rows = sheets()
    rows["generators"][0]["pmax_mw"] = -1
    write_workbook("faulty.xlsx", rows, language="es")
    assert said in refused("rank", *line.split())


def test_a_windows_code_page_shows_what_it_can_and_escapes_the_rest():
    write_workbook("radial.xlsx", sheets(bus="Peñón Ł"), language="es")
    result = planner("reliability", "radial.xlsx", *QUICK, code_page="cp1252")
    printed = result.stdout_bytes.decode("cp1252")
    assert "Peñón \\u0141" in printed
    assert "\\" not in printed.replace("\\u0141", "").split("Se escribió")[0]
    assert "años" in result.stderr_bytes.decode("cp1252")


@pytest.mark.parametrize("line", ["--help", "rank --help", "check radial.xlsx"])
def test_help_and_check_load_no_slow_library(line):
    done = in_a_process(*line.split(), PYTHONPROFILEIMPORTTIME="1")
    imported = {row.rpartition("|")[2].strip() for row in done.stderr.decode().splitlines()}
    assert done.returncode == 0
    assert "click" in imported
    assert imported.isdisjoint({"numba", "pandas", "pandapower", "matplotlib"})
    assert ("planner.study.columns" in imported) == line.startswith("check")
    assert ("scipy" in imported) == line.startswith("check")  # its audit solves the network


def test_an_unknown_command_is_bad_usage():
    assert "No such command" in refused("rnak")


@pytest.mark.parametrize(
    ("error", "said"),
    [
        (KeyboardInterrupt(), "Stopped."),
        (MemoryError(), "--workers 1"),
        (ZeroDivisionError("oops"), "--debug"),
    ],
)
def test_other_endings_have_status_1_and_no_traceback(monkeypatch, error, said):
    monkeypatch.setattr("planner.files.load.load_study", raising(error))
    (line,) = planner("check", "radial.xlsx", status=1).stderr.splitlines()
    assert said in line


def test_debug_lets_the_failure_through(monkeypatch):
    monkeypatch.setattr("planner.files.load.load_study", raising(ZeroDivisionError()))
    with pytest.raises(ZeroDivisionError):
        planner("--debug", "check", "radial.xlsx")


def test_ctrl_c_before_the_study_is_read_answers_in_spanish(monkeypatch):
    monkeypatch.setattr("planner.files.load.load_study", raising(KeyboardInterrupt()))
    assert "Interrumpido" in planner("check", "radial.xlsx", "--language", "es", status=1).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_the_precision_and_ctrl_c_writes_beside_the_earlier_reports():
    planner("reliability", "radial.xlsx", *QUICK)
    before = results()
    ours, theirs = os.openpty()
    long_run = (
        "reliability",
        "radial.xlsx",
        "--simulated-years",
        "30000000",
        "--workers",
        "2",
        "--formats",
        "json",
    )
    with subprocess.Popen(
        [*PROGRAM, *long_run],
        stderr=theirs,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "80"},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # background jobs ignore it
    ) as process:
        os.close(theirs)
        try:
            shown = _read(ours, until=b"standard error")
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does: to the workers too
            shown += _read(ours)
            process.wait()
        finally:
            process.kill()
            os.close(ours)
    assert "━" in shown
    assert "years, standard error" in shown
    assert "Stopped." in shown
    assert "Traceback" not in shown
    assert (process.returncode, results()) == (1, before)
    run = results("reports/radial/interrupted")["run"]
    assert (run["interrupted"], run["converged"]) == (True, False)
    assert 2 <= run["simulated_years"] < 30_000_000


def _read(terminal, until=None):
    shown = b""
    with contextlib.suppress(OSError):  # how Linux says that the other end has closed
        while not (until and until in shown) and (more := os.read(terminal, 4096)):
            shown += more
    return shown.decode(errors="replace")
