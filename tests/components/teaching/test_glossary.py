import pytest

from components.kit import methods
from components.kit.theme import STYLES
from components.page.registry import VIEWS
from components.teaching.glossary import marked, terms_in
from components.views.regions.settings import RegionSettings


def test_only_the_first_use_in_plain_text_is_marked():
    html = (
        '<p title="cutoff">System 1 <button>cutoff</button> <bdi>index</bdi> Cutoffs, '
        "a cutoff, d<sup>2</sup>, subsetlab and a sample\n mean</p>"
    )
    start = '<span class="term" role="button" tabindex="0" data-term='
    assert marked(html) == (
        f'<p title="cutoff">System 1 <button>cutoff</button> <bdi>index</bdi> {start}"cutoff">'
        f'Cutoffs</span>, a cutoff, {start}"d2">d<sup>2</sup></span>, subsetlab and a '
        f'{start}"sample-mean">sample\n mean</span></p>'
    )


@pytest.mark.parametrize("method", sorted({*methods.offered(), *methods.offered_for_data()}))
def test_every_method_is_defined(method):
    assert len(terms_in(STYLES[method].label)) == 1


def test_a_name_that_is_also_a_term_is_left_alone():
    headline = VIEWS["regions"].draw(RegionSettings(unit=1, name1="Prior")).headline
    assert "<bdi>Prior</bdi>" in marked(headline)
