"""Uploads to the running robot, over HTTP, as a browser sends them."""

import io
import re
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from benchmarks.figure import Figure, percentile_95
from benchmarks.stage import a_robot, a_world, small_logs
from robot.demo.servers import wait_until
from tests.support.mails import address
from tests.support.pages import with_pages


def upload(url: str, call: str, content: bytes) -> float:
    """Seconds from pressing the button to the last byte of the receipt."""
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    form = browser.open(f"{url}/cw/upload").read().decode()
    token, *_ = re.findall(r'name="csrf_token" value="([^"]+)', form)
    file = FileStorage(io.BytesIO(content), f"{call}.cbr")
    boundary, body = encode_multipart({"csrf_token": token, "email": address(call), "log": file})
    headers = {"Content-Type": f"multipart/form-data; boundary={boundary}"}
    began = time.perf_counter()
    answer = browser.open(Request(f"{url}/cw/upload", body, headers))
    while b'class="banner' not in answer.read():  # the page that reloads until the log is read
        time.sleep(3)
        answer = browser.open(answer.url)
    return time.perf_counter() - began


def uploads(folder: Path) -> Iterator[Figure]:
    with a_world(folder) as world:
        url, logs = with_pages(world), small_logs(world, 200, 300)
        with a_robot(world):
            times = []
            for call, content in logs[:100]:
                times.append(upload(url, call, content))
                time.sleep(0.55)  # one client may send 120 a minute
            yield Figure("95th percentile of 100 uploads of 300 QSOs", percentile_95(times), "s", 0.3)
        with a_robot(world), ThreadPoolExecutor(10) as clients:
            began = time.monotonic()
            list(clients.map(lambda log: upload(url, *log), logs[100:]))
            wait_until(lambda: len(world.receipts()) >= len(logs), "the receipts")
            yield Figure(
                "100 more, ten at a time, until all are mailed too", time.monotonic() - began, "s", 60
            )
        stored = world.column("SELECT count(*) FROM submissions")[0]
        yield Figure(
            "  logs not stored or not answered", 2 * len(logs) - stored - len(world.receipts()), "", 0
        )
