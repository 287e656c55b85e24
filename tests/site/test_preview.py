"""`floodbook serve`."""

import http.client
import socket
import subprocess
import threading
from urllib.parse import urlsplit

from tests.projects import COMMAND, PATIENCE, edit, invoke, save

from floodbook.site.preview import REVISION


def test_the_preview_follows_edits_and_outlives_a_bad_one(project):
    (project / "data/gauges.csv").unlink()
    settings = project / "data/weir/station.toml"
    server = subprocess.Popen(
        [*COMMAND, "serve", project, "--port", "0"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )
    watchdog = threading.Timer(PATIENCE, server.kill)
    watchdog.start()

    def fetch(path):
        connection = http.client.HTTPConnection(address.hostname, address.port, timeout=PATIENCE)
        connection.request("GET", path)
        response = connection.getresponse()
        return response.read().decode() if response.status == 200 else response.status

    def wait_for(text):
        assert any(text in line for line in server.stderr)

    try:
        address = urlsplit(server.stdout.readline().strip())
        assert address.hostname == "127.0.0.1"
        wait_for("Watching")
        revision = fetch(REVISION)
        assert revision in fetch("/stations/weir/")
        assert fetch("/../data/weir/station.toml") == 404

        edit(settings, 'name = "Mill Weir"', "name = ")
        wait_for("Still showing the last good site")
        assert "Mill Weir" in fetch("/stations/weir/index.html")
        assert fetch(REVISION) == revision

        edit(settings, "name = ", 'name = "New Weir"')
        wait_for("Reloaded")
        assert "New Weir" in fetch("/stations/weir/index.html")
        assert fetch(REVISION) != revision

        save(project / "templates/assessment/sources.md.jinja", "A note of our own.\n")
        wait_for("Reloaded")
        assert "A note of our own." in fetch("/stations/weir/index.html")
    finally:
        watchdog.cancel()
        server.kill()
        server.communicate()


def test_a_port_in_use_is_explained(built):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = invoke("serve", built, "--port", taken.getsockname()[1])
    assert done.exit_code == 1
    assert "Choose another with --port" in done.stderr
