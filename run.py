"""Set up and run Floodbook from a fresh clone, with nothing installed but Python 3.11 or later.

    python3 run.py build     build the example site; any other floodbook command works too
    python3 run.py test      run the tests; further arguments go to pytest

The first run puts uv in .uv/ and the locked dependencies in .venv/, and touches no other Python.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
UV_HOME = ROOT / ".uv"
UV_REQUIREMENT = "uv>=0.8,<1"
SCRIPTS = "Scripts" if os.name == "nt" else "bin"
OLDEST_PYTHON = (3, 11)


def private_uv() -> str:
    """The path of uv, installed on first use."""
    search_path = os.pathsep.join(str(UV_HOME / name) for name in ("Scripts", "bin"))
    if not shutil.which("uv", path=search_path):
        print("Installing uv in .uv/", file=sys.stderr)
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", UV_REQUIREMENT]
        if subprocess.run([sys.executable, "-c", "import ensurepip"], capture_output=True).returncode == 0:
            venv.create(UV_HOME, with_pip=True, clear=True)
            subprocess.run([str(UV_HOME / SCRIPTS / "python"), *install], check=True)
        else:  # Debian ships the maker of virtual environments apart from Python.
            subprocess.run([sys.executable, *install, "--upgrade", "--target", str(UV_HOME)], check=True)
    return shutil.which("uv", path=search_path) or sys.exit("uv did not install. Delete .uv/ and try again.")


def set_up(for_tests: bool) -> None:
    """Install what uv.lock names. Packages that someone added to the environment stay."""
    command = [private_uv(), "sync", "--frozen", "--inexact", "--python", sys.executable]
    if not for_tests:
        command.append("--no-dev")
    if ENVIRONMENT.exists():
        command.append("--quiet")
    environment = {name: value for name, value in os.environ.items() if name != "VIRTUAL_ENV"}
    environment["UV_PROJECT_ENVIRONMENT"] = str(ENVIRONMENT)
    subprocess.run(command, cwd=ROOT, env=environment, check=True)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Floodbook needs Python 3.11 or later.")
    if not arguments:
        print(__doc__, file=sys.stderr)
        return 2
    testing = arguments[0] == "test"
    try:
        set_up(testing)
    except subprocess.CalledProcessError:
        sys.exit("The set-up failed, as shown above. It needs pip, and a connection to the package index.")

    python = str(ENVIRONMENT / SCRIPTS / "python")
    if testing:
        os.chdir(ROOT)
        command = [python, "-m", "pytest", "--numprocesses=auto", "--dist=loadfile", *arguments[1:]]
    else:
        command = [python, "-m", "floodbook", *arguments]
    if os.name != "nt":  # On Windows, exec would hand the prompt back while the command still runs.
        os.execv(python, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
