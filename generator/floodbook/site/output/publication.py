"""Builds the HTML beside the live site, adds the user's own files to it, and swaps the two."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from floodbook.errors import InputError
from floodbook.site.caching import fingerprints
from floodbook.site.caching.cache import remove
from floodbook.site.execution.progress import Progress
from floodbook.site.output import inventory, swap
from floodbook.site.project import Project


def recover(project: Project) -> None:
    """Clear up after a build that was killed."""
    swap.recover(_staging(project), project.site)
    remove(_staging(project))


def publish(project: Project, progress: Progress) -> None:
    """Run MkDocs, unless the site is still what the same sources gave last time."""
    sources = [fingerprints.of_tree(path) for path in project.sources]
    versions = fingerprints.of_code(), fingerprints.of_mkdocs()
    inputs = fingerprints.of_parts(repr(project.layers), sources, versions)
    stamp = project.state / "built"
    if stamp.is_file() and stamp.read_bytes() == _stamp(project, inputs) and _is_intact(project.site):
        return
    if project.site.is_file():
        raise InputError(f"{project.name(project.site)}: a file stands where the site must go. Rename it.")

    from floodbook.site.output.mkdocs_run import run_mkdocs

    staging = _staging(project)
    try:
        run_mkdocs(project, staging, progress)
        built = {name: [fingerprints.of_file(staging / name) or ""] for name in _contents(staging)}
        (staging / inventory.OF_SITE).parent.mkdir(parents=True, exist_ok=True)
        (staging / inventory.OF_SITE).write_bytes(inventory.encode(built))
        if project.site.exists():
            _carry_over(project, staging, progress)
        swap.swap(staging, project.site)
    finally:
        recover(project)
    inventory.spare(project.state, inventory.OF_SITE).write_bytes(inventory.encode(built))
    remove(stamp)
    stamp.write_bytes(_stamp(project, inputs))


def _staging(project: Project) -> Path:
    """On the site's file system, since a rename cannot leave it."""
    site = project.site
    return (
        project.state / "staging" if site.parent == project.root else site.with_name(f".{site.name}-staging")
    )


def _stamp(project: Project, inputs: str) -> bytes:
    return fingerprints.of_parts(inputs, fingerprints.of_file(project.site / inventory.OF_SITE)).encode()


def _is_intact(site: Path) -> bool:
    listed = inventory.read(site / inventory.OF_SITE)
    return all(fingerprints.of_file(site / name) in hashes for name, hashes in listed.items())


def _carry_over(project: Project, staging: Path, progress: Progress) -> None:
    """Give the new site everything in the old one that no build wrote."""
    site = project.site
    own_list, spare = site / inventory.OF_SITE, inventory.spare(project.state, inventory.OF_SITE)
    # Without a list, even a damaged one, this is not the site that the spare describes.
    listed = inventory.read(own_list, spare) if own_list.exists() else {}
    by_mkdocs = set() if listed else _written_by_plain_mkdocs(site, staging)
    in_the_way, edited = [], []
    for name in _contents(site):
        old, new = site / name, staging / name
        sha256 = fingerprints.of_file(old)
        if name == inventory.OF_SITE or name in by_mkdocs or sha256 in listed.get(name, ()):
            continue
        if not inventory.obstacle(staging, name):
            _link(old, new)
        elif sha256 == fingerprints.of_file(new):
            continue
        elif name in listed and sha256:
            edited.append(name)
            _link(old, project.state / "edited" / sha256[:8] / name)
        else:
            in_the_way.append(project.name(old))
    if in_the_way:
        raise InputError(
            f"{inventory.abridge(in_the_way)}: the site needs this name, and Floodbook did not write what is "
            "there. Move or delete it, or set another site_dir in mkdocs.yml."
        )
    if edited:
        progress.note(
            f"{project.name(site)}: changed since the last build, and now restored: "
            f"{inventory.abridge(edited)}. The changed copies are in {project.name(project.state)}/edited/."
        )
    for folder, _, _ in os.walk(staging):  # A folder that was private must stay so.
        if (old := site / Path(folder).relative_to(staging)).is_dir():
            shutil.copymode(old, folder)


def _written_by_plain_mkdocs(site: Path, staging: Path) -> set[str]:
    """What `mkdocs build` made of the generated pages, if it was the last to build the site."""
    pages = inventory.read(site / inventory.OF_PAGES)
    if not pages:
        return set()
    stems = [name.removesuffix(".md") for name in pages if name.endswith(".md")]
    # The second form is that of `use_directory_urls`.
    html = {stem + ending for stem in stems for ending in (".html", "/index.html")}
    return html | {name for name in pages if not name.endswith(".md")} | set(_contents(staging))


def _contents(root: Path) -> Iterator[str]:
    """Every file, link and empty folder, hidden ones included. Links are not followed."""

    def fail(error: OSError) -> None:
        raise error

    for folder, subfolders, files in os.walk(root, onerror=fail):
        place = Path(folder).relative_to(root)
        links = [name for name in subfolders if Path(folder, name).is_symlink()]
        yield from ((place / name).as_posix() for name in files + links)
        if not subfolders and not files and place.parts:
            yield place.as_posix()


def _link(source: Path, target: Path) -> None:
    """The source stays, so the old site is whole until the swap."""
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)
    if source.is_symlink():
        target.symlink_to(source.readlink(), source.is_dir())
    elif source.is_dir():
        target.mkdir()
    else:
        try:
            target.hardlink_to(source)
        except OSError:  # FAT and some network drives have no hard links.
            shutil.copy2(source, target)
