import warnings
from pathlib import Path

import matplotlib as mpl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import font_manager

import reliability_kit as rk
from reliability_kit import plots
from reliability_kit._names import short_name, short_names, tag
from reliability_kit._words import listing
from reliability_kit.plots import _fonts
from reliability_kit.plots._style import rendering
from reliability_kit.workbook import _display
from reliability_kit.workbook._tables import table_html

SPACED = [f"{'Northern combined cycle ' * 3}unit {n} {'of the east bank ' * 4}end" for n in (1, 12)]
SOLID = [name.replace(" ", "") for name in SPACED]


def log_of(names):
    rows = {"unit": names * 2, "start": pd.date_range("2024-01-01", periods=2 * len(names))}
    return rk.read_outages(pd.DataFrame(rows).assign(hours=5.0))


@pytest.mark.parametrize("names", [SPACED, SOLID])
def test_names_that_differ_in_the_middle_differ_in_sentences_and_are_found_in_tables(names):
    first, second = map(short_name, names)
    assert first != second
    assert len(first) < 60
    assert listing(names) == f"{first} and {second}"
    assert listing([f"{names[0]} (112 days)"]) == f"{first} (112 days)"
    html = table_html(pd.DataFrame({"unit": names}), "Units", {}, {}, 12)
    assert f'{names[0]} <small class="aside">{first.split()[-1]}</small>' in html


def test_what_the_user_must_type_stays_whole():
    for item in (repr(SPACED[0]), f"units = {SPACED[0]!r}", Path(SOLID[0]), "x" * 79):
        assert listing([item]) == str(item)


@given(st.lists(st.text("a1 横", max_size=4), max_size=8), st.integers(0, 60), st.integers(0, 60))
def test_no_two_labels_are_the_same(middles, before, after):
    labels = short_names(("p" * before + middle + "s" * after for middle in middles), 24)
    assert len(set(labels.values())) == len(set(middles))


def test_a_label_shows_where_it_differs_and_cuts_no_number():
    names = [f"Riverside power station GT{n} heavy duty frame" for n in (1, 12)]
    first, second = short_names(names, 24).values()
    assert "GT1 " in first or "GT1…" in first
    assert "GT12" in second
    assert short_names(["Riverside_station_serial1234567890123"], 24).popitem()[1].count("…") == 1
    assert short_names(["Northbank12345678eastbankturbine"], 24).popitem()[1][:10] == "Northbank…"


@pytest.mark.parametrize("names", [SPACED, SOLID, ["W$" * 60 + end for end in "AB"]])
@pytest.mark.parametrize("draw", [plots.outage_timeline, plots.outage_lengths])
def test_long_names_stay_inside_the_figure(names, draw):
    ax = draw(log_of(names), name=names[0])
    with rendering(ax) as figure:
        figure.canvas.draw()
        labels = ax.get_yticklabels()
        assert {text.get_text().split()[-1] for text in labels} == set(map(tag, names))
        for text in [*labels, ax._left_title]:
            box = text.get_window_extent()
            assert 0 <= box.x0 < box.x1 <= figure.bbox.x1 + 1


def test_units_groups_and_modes_that_differ_in_the_middle_differ_in_figures():
    names = [f"Riverside power station GT{n} heavy duty frame, east bank" for n in range(1, 5)]
    history = rk.FailureHistory({name: [100, 400, 700] for name in names}, end=1000)
    groups = dict(zip(names, names[:2] * 2, strict=True))
    ax = plots.rates_by_group(rk.compare_rates(history, groups))
    modes = rk.fit_modes(rk.Lives(range(100, 1300, 100), modes=names[:2] * 6))
    legends = (
        draw(modes).get_legend() for draw in (plots.probability_by_group, plots.mode_hazards)
    )
    labels = [ax.texts, ax.get_xticklabels(), *(legend.get_texts() for legend in legends)]
    assert [len({text.get_text() for text in own}) for own in labels] == [4, 2, 2, 3]


def test_units_that_differ_in_the_middle_differ_on_the_first_page():
    names = [f"Riverside power station GT{n} heavy duty frame, east bank" for n in range(1, 4)]
    starts = pd.date_range("2022-01-10", periods=42, freq="15D")
    log = rk.read_outages(pd.DataFrame({"unit": names * 14, "start": starts, "hours": 5}))
    figure = plots.rolling_availability(rk.rolling_indices(log), units=names)[0].figure
    assert len({text.get_text() for text in figure.legends[0].get_texts()}) == 1 + len(names)


@pytest.fixture
def remarks(monkeypatch):
    """Draw a unit with matplotlib's own fonts alone; return what is said beside the figure."""
    own = [f for f in font_manager.fontManager.ttflist if f.fname.startswith(mpl.get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    monkeypatch.setattr(_fonts, "_newer_fonts", list)

    def draw(name):
        shown = []
        monkeypatch.setattr(_display, "display", lambda data, **_: shown.append(data))
        ax = plots.outage_timeline(log_of([name]), name=name)
        with warnings.catch_warnings(), rendering(ax) as figure:
            warnings.simplefilter("error")
            _display.show_figure(figure, "alt")
        return [data["text/plain"] for data in shown[1:]]

    return draw


def test_another_font_lends_its_letters_and_no_setting_changes(remarks, caplog):
    family = list(mpl.rcParams["font.family"])
    assert remarks("GT の") == []  # STIX has this letter, and DejaVu has not
    assert mpl.rcParams["font.family"] == family
    assert caplog.text == ""


def test_letters_that_no_font_has_are_named_beside_the_figure(remarks):
    (said,) = remarks("横浜 Łódź")
    assert "boxes in place of" in said
    assert {letter for letter in said if not letter.isascii()} == {"横", "浜"}
