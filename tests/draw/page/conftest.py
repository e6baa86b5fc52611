"""A real browser for the page. With PQSERIATION_NEED_BROWSER set, having none is a failure."""

import os
import shutil

import pytest

IS_FIREFOX = os.environ.get("PQSERIATION_BROWSER") == "firefox"
FIREFOX_SETTINGS = {"ui.prefersReducedMotion": 1}
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


# Playwright runs an event loop in this thread, so it must be gone before a notebook is tested.
@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    if IS_FIREFOX:  # the system's own build, driven by WebDriver BiDi
        path = shutil.which("firefox-esr") or shutil.which("firefox")
        with sync_playwright() as playwright:
            yield playwright.firefox.launch(
                channel="moz-firefox", executable_path=path, firefox_user_prefs=FIREFOX_SETTINGS
            )
        return
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        give_up = pytest.fail if os.environ.get("PQSERIATION_NEED_BROWSER") else pytest.skip
        give_up("the page is tested in Chromium, and there is none on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture
def visit(browser, tmp_path):
    """Open HTML from a file. An error on the page, or a request for anything else, is a failure."""
    contexts, trouble = [], []

    def open_page(html, *, width=1200, height=800, **options):
        path = tmp_path / "orders.html"
        path.write_text(html, encoding="utf-8")
        viewport = {"width": width, "height": height}
        options |= {} if IS_FIREFOX else {"reduced_motion": "reduce"}
        contexts.append(browser.new_context(viewport=viewport, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda line: line.type == "error" and trouble.append(line.text))
        own = (path.as_uri(), "blob:")
        page.on("request", lambda asked: asked.url.startswith(own) or trouble.append(asked.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert trouble == []
