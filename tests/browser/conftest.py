from collections import defaultdict

import pytest

from tests.harness import Dashboard, chromium, running


@pytest.fixture(scope="session")
def url():
    with running() as server:
        yield server.url


@pytest.fixture(scope="session")
def browser():
    with chromium(is_lean=True) as started:
        yield started


@pytest.fixture(scope="session")
def idle():
    """Windows to use again, for desk and phone. A load costs as much as five steps."""
    return defaultdict(list)


@pytest.fixture
def visit(browser, url, idle, request):
    """Open pages; afterwards check that none logged an error or asked another host for anything.

    A page is used again without loading, unless the test is marked `reloads`: one that watches a
    page start, counts its requests or history, or leaves something in it that settings do not undo.
    """
    opened, reloads = [], request.node.get_closest_marker("reloads")

    def open_page(query="", base=url, *, first_visit=False, phone=False, color_scheme="light"):
        spare = idle[phone]
        if spare and not first_visit:
            (lab := spare.pop()).page.emulate_media(color_scheme=color_scheme)
            is_live = base == url and lab.page.url != f"{url}healthz"
            lab.reopen(query) if is_live and not reloads else lab.open(base + query)
        else:
            lab = Dashboard(browser, base + query, phone=phone, color_scheme=color_scheme)
        opened.append((lab, base, spare))
        return lab

    failures = request.session.testsfailed
    yield open_page
    found = []
    for lab, base, spare in opened:
        own = (base, "blob:", "data:")
        found += [*lab.errors, *(one.url for one in lab.requests if not one.url.startswith(own))]
        if reloads or base != url or request.session.testsfailed > failures:
            # An empty document of the same site stops the scripts, and keeps their process.
            lab.page.goto(f"{url}healthz")
        else:
            lab.put_back()
        lab.page.evaluate("localStorage.clear()")
        lab.context.clear_permissions()
        spare.append(lab)
    assert found == []


def _rank(item):
    draws_topics = any(word in item.nodeid for word in ("_topic", "test_axe", "test_a_clicker"))
    return not draws_topics, "reloads" not in item.keywords


def pytest_collection_modifyitems(items):
    """Put together the tests that load a page anyway, or each would cost the next a load too.

    Those that draw the topics come first, so that one process's server simulates them for all.
    """
    places = [at for at, item in enumerate(items) if "visit" in getattr(item, "fixturenames", ())]
    for at, item in zip(places, sorted((items[at] for at in places), key=_rank), strict=True):
        items[at] = item
