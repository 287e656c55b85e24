"""The one place where the site differs from that of a plain `mkdocs build`."""

import gzip
import re
from pathlib import Path


def undate_sitemap(site: Path) -> None:
    """MkDocs dates every page with the day of the build, which is untrue and changes the bytes."""
    sitemap = site / "sitemap.xml"
    if sitemap.is_file():
        content = re.sub(rb"\s*<lastmod>[^<]*</lastmod>", b"", sitemap.read_bytes())
        sitemap.write_bytes(content)
        sitemap.with_suffix(".xml.gz").write_bytes(gzip.compress(content, mtime=0))
