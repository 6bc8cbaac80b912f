import pytest

from tests.harness import Dashboard, chromium, running


@pytest.fixture(scope="session")
def url():
    with running() as server:
        yield server.url


@pytest.fixture(scope="session")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def visit(browser, url):
    """Open pages; afterwards check that none logged an error or asked another host for anything."""
    opened = []

    def open_page(query="", base=url, **options):
        opened.append((Dashboard(browser, base + query, **options), base))
        return opened[-1][0]

    yield open_page
    for lab, base in opened:
        addresses = [request.url for request in lab.requests]
        lab.context.close()
        assert lab.errors == []
        assert [
            found for found in addresses if not found.startswith((base, "blob:", "data:"))
        ] == []
