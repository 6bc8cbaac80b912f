import pytest

from compute.support import progress


def test_parts_nest_and_the_listener_is_dropped_afterwards():
    seen = []
    with progress.listening(seen.append):
        with progress.part(0.2, 0.5):
            progress.report(0.1)
            with progress.part(0.6, 0.4):
                progress.report(0.5)
        progress.report(1)
    progress.report(0)
    assert seen == pytest.approx([0.2, 0.25, 0.5, 0.6, 1])
