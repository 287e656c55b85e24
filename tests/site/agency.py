"""A stand-in for an agency's server, on loopback. No test of downloads asks any other."""

import json
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit


@dataclass
class Reply:
    """`length` is what is announced: None for the truth, and False for nothing. A `trickle` never ends."""

    body: str | bytes = ""
    status: int = 200
    headers: dict = field(default_factory=dict)
    length: int | bool | None = None
    trickle: bool = False


class Agency(ThreadingHTTPServer):
    """`replies` maps a path to its replies in turn. The last repeats, and any may depend on the query."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.replies, self.asked, self.closing = {}, [], threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A client that gives up is no fault of the server."""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        query = dict(parse_qsl(address.query))
        self.server.asked.append((address.path, query, self.headers))
        replies = self.server.replies.get(address.path, [Reply(status=404)])
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        reply = reply(query) if callable(reply) else reply
        body = reply.body.encode() if isinstance(reply.body, str) else reply.body
        self.send_response(reply.status)
        for name, value in reply.headers.items():
            self.send_header(name, value)
        if reply.length is not False:
            self.send_header("Content-Length", str(reply.length or len(body)))
        self.end_headers()
        self.wfile.write(body)
        while reply.trickle and not self.server.closing.wait(0.02):
            self.wfile.write(b" ")

    def log_message(self, *_):
        pass


def usgs_peak(year, value, site="06214500"):
    """A feature with the keys of the API's peaks collection."""
    properties = {
        "monitoring_location_id": f"USGS-{site}",
        "parameter_code": "00060",
        "time": f"{year}-06-15",
        "water_year": year,
        "value": str(value),
        "unit_of_measure": "ft^3/s",
        "qualifier": None,
        "last_modified": "2026-05-01T19:58:50+00:00",
    }
    point = {"type": "Point", "coordinates": [-108.47, 45.8]}
    return {"type": "Feature", "id": f"row-{year}", "properties": properties, "geometry": point}


def paged(features, size, **extra):
    """The features `size` at a time, whatever limit is asked for."""

    def page(query):
        start = int(query.get("cursor", 0))
        following = {"rel": "next", "href": "?" + urlencode(query | {"cursor": start + size})}
        links = [following] if start + size < len(features) else []
        return Reply(json.dumps({"features": features[start : start + size], "links": links} | extra))

    return page
