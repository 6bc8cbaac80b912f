from components.views.data import choices
from components.views.data.settings import DataSettings


def test_a_button_counts_what_it_does_not_list():
    settings, _ = DataSettings.read({}, {})
    words, _ = choices.answer(settings, {"skip_rows": [2, 3, 4, 5, 6, 7]})
    assert words == "Skip row 2 and 3 and 4 and 5 and 2 more"
