"""Set planner up in `.venv` beside this file, then run it. Needs only Python and pip.

python run.py rank studies/mrts.xlsx    any planner command
python run.py test                      the tests; further arguments go to pytest
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
OLDEST = (3, 11)


def install(extras: str) -> None:
    """Does nothing if this version of pyproject.toml has been installed already."""
    stamp = HOME / f"installed{extras}.txt"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing planner and its libraries; this takes a few minutes.", file=sys.stderr)
    try:
        if not stamp.exists() or not PYTHON.exists():
            venv.create(HOME, with_pip=True, symlinks=sys.platform != "win32")
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "--editable", f".{extras}"], cwd=ROOT, check=True, stdout=sys.stderr)
    except (OSError, subprocess.CalledProcessError):
        sys.exit(f"The installation failed. Check the connection, delete {HOME} and try again.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST:
        sys.exit("planner needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("[test]")
        pytest = [str(PYTHON), "-m", "pytest", "--numprocesses", "auto", "--maxprocesses", "4"]
        one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # the processes fill the cores
        return subprocess.call([*pytest, *arguments[1:]], cwd=ROOT, env=one_thread)
    install("")
    signal.signal(signal.SIGINT, lambda *_: None)  # planner gets Ctrl-C too, and needs time to end
    return subprocess.call([str(PYTHON), "-m", "planner", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(1)
