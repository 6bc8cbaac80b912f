"""A server that is slow, silent or refusing, played by the browser's own interception."""

import pytest

WIDE = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"a,b\n1,5\n2,7\n4,6\n"}


@pytest.fixture
def held(visit):
    """Your data, with every request that holds a file left unanswered."""
    lab, routes = visit("?tab=data&panel=stop&data_delta=1"), []

    def hold(route):
        has_file = route.request.post_data_json.get("values", {}).get("file")
        routes.append(route) if has_file else route.continue_()

    lab.page.route("**/answer", hold)
    lab.page.set_input_files("#chooser", WIDE)
    lab.page.wait_for_selector("text=Cancel >> visible=true")
    yield lab, routes
    lab.page.unroute_all(behavior="ignoreErrors")
    lab.errors.clear()


@pytest.mark.reloads
def test_leaving_a_tab_abandons_its_request(held):
    lab, _ = held
    lab.click("#tab-regions")
    assert ("d2" in lab.traces(), lab.text("#saying")) == (True, "")


@pytest.mark.reloads
def test_a_refusal_is_said_and_never_retried(held):
    lab, routes = held
    routes[0].fulfill(status=413)
    lab.page.wait_for_selector("#saying:has-text('that large')")
    lab.page.wait_for_timeout(1700)
    assert len(routes) == 1


@pytest.mark.reloads
def test_a_request_that_meets_silence_is_sent_again(visit):
    lab, lost = visit(), []
    # The limit is seconds long, so the page's timers run fast.
    lab.page.evaluate(
        "{ const wait = setTimeout;"
        "window.setTimeout = (f, ms, ...rest) => wait(f, ms > 1e4 ? 1000 : ms, ...rest); }"
    )
    lab.page.route("**/answer", lambda route: lost.append(route), times=1)
    lab.page.evaluate("lab.set({ v1: '4' })")
    lab.page.wait_for_selector("#saying:has-text('not answering')")
    lab.settle()
    assert (len(lost), lab.text("#saying"), lab.asked()[-1]["values"]["v1"]) == (1, "", "4")
