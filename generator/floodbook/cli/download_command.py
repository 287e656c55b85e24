"""`floodbook download`."""

from collections import defaultdict
from pathlib import Path

import click

from floodbook.cli import options, streams
from floodbook.cli.progress import shown_progress
from floodbook.errors import InputError


@click.command()
@options.directory
@click.option("--station", "only", metavar="ID", multiple=True, help="Only this station. Repeat for more.")
@click.option(
    "--allow-loss", is_flag=True, help="Take a new file even if it lacks years, or is unlike the old."
)
@click.option(
    "--timeout",
    metavar="SECONDS",
    type=options.FiniteRange(0, 86_400, min_open=True),
    default=120,
    show_default=True,
    help="The longest that one reply may take.",
)
def download(directory: Path, only: tuple[str, ...], allow_loss: bool, timeout: float) -> None:
    """Fetch the record of each station with a [download] table.

    A file is replaced only when the new one is whole, reads correctly and has all the old one's years.
    """
    from floodbook.records.messages import listed
    from floodbook.site.downloading.refresh import Refresher
    from floodbook.site.downloading.transfer import DownloadError

    refresher, done, failed = Refresher(directory, timeout, allow_loss), [], defaultdict(list)
    sources = refresher.sources(only)
    problems = list(refresher.problems)
    try:
        with shown_progress() as progress:
            progress.start("Downloading", len(sources))
            for source in sources:
                try:
                    done.append(f"{source.id}: {refresher.refresh(source)}")
                except DownloadError as error:
                    failed[str(error)].append(source.layer.input.name)
                except InputError as error:
                    problems += error.problems
                progress.advance()
    finally:
        for line in done:
            streams.result(line)
    problems += (f"{listed(names)}: not downloaded, because {cause}" for cause, names in failed.items())
    if problems:
        raise InputError(*problems)
    if not sources:
        streams.tell("No station has a [download] table in its station.toml, so there is nothing to fetch.")
