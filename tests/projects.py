"""Small projects on disk, and the command line run on them."""

import hashlib
import os
import random
import subprocess
import sys

from click.testing import CliRunner

from floodbook.cli import floodbook

COMMAND = (sys.executable, "-m", "floodbook")
# Seconds after which a process counts as hung. A busy machine must never reach it.
PATIENCE = 600


def peaks(seed, years=30):
    """Lognormal peaks by year."""
    generator = random.Random(seed)
    return {1980 + index: round(generator.lognormvariate(6, 0.4), 1) for index in range(years)}


def station_csv(seed, years=30):
    return "year,peak (m3/s)\n" + "".join(f"{year},{value}\n" for year, value in peaks(seed, years).items())


def network_csv(*ids):
    rows = (f"{each},{year},{value}\n" for each in ids for year, value in peaks(each).items())
    return "station,year,peak (m3/s)\n" + "".join(rows)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def edit(path, old, new):
    """In one step, so that a watcher never finds half a file."""
    text = path.read_text(encoding="utf-8")
    assert old in text
    write(path.with_name(".saving"), text.replace(old, new, 1)).replace(path)


def contents(folder):
    """The hash of every file by name."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files
    }


def invoke(*arguments):
    """The command, in this process."""
    return CliRunner().invoke(floodbook, list(map(str, arguments)), catch_exceptions=False)


def run(*arguments, command=COMMAND, cwd=None, **variables):
    """The command, in a process of its own."""
    return subprocess.run(
        [*command, *map(str, arguments)],
        capture_output=True,
        text=True,
        errors="replace",
        cwd=cwd,
        env=os.environ | variables,
        timeout=PATIENCE,
    )


def git(folder, *arguments):
    """Git's output, whatever the user's own settings."""
    identity = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
    done = run(*identity, *arguments, command=["git"], cwd=folder, GIT_CONFIG_GLOBAL=os.devnull)
    assert done.returncode == 0, done.stderr
    return done.stdout
