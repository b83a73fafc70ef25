"""The built site on loopback, and Chromium. A console error or a request to another place fails the test."""

import os
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

SITE = Path(__file__).parents[2] / "site"
PATIENCE = 60_000  # milliseconds
expect.set_options(timeout=PATIENCE)


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def address():
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="session")
def faults():
    return []


@pytest.fixture(scope="session")
def context(address, faults):
    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "install Chromium, or give the path of it or of Chrome in CHROMIUM"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
        context.set_default_timeout(PATIENCE)
        context.on("console", lambda message: message.type == "error" and faults.append(message.text))
        context.on("weberror", lambda event: faults.append(str(event.error)))
        context.on("request", lambda request: address in request.url or faults.append(f"outside: {request.url}"))
        yield context
        browser.close()


@pytest.fixture(scope="session")
def shared_page(context, address):
    """Python takes seconds to start, so the tests share one page."""
    page = context.new_page()
    page.goto(f"{address}solve/")
    return page


@pytest.fixture
def page(shared_page, faults):
    shared_page.wait_for_selector("#results[data-done=true]")
    shared_page.click("#clear")
    shared_page.click("#text-view")
    yield shared_page
    found, faults[:] = list(faults), []
    assert found == []
