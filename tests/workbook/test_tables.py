import re

import pandas as pd
import pytest

from reliability_kit.workbook._tables import table_html


def written(count, rows):
    frame = pd.DataFrame({"unit": [f"<GT{n}>" for n in range(count)], "hours": range(count)})
    return table_html(frame, "Units", {}, {}, rows)


def units(html):
    return [int(n) for n in re.findall(r"&lt;GT(\d+)&gt;", html)]


def test_the_rest_of_a_long_table_is_in_a_closed_fold_under_the_same_header():
    above, fold = written(299, 12).split('<details class="rows">')
    assert (units(above), units(fold)) == (list(range(12)), list(range(12, 299)))
    assert "287 more rows, of 299 in all" in fold
    assert re.search("<thead>.*</thead>", above)[0] in fold
    assert "spreadsheet" not in fold


@pytest.mark.parametrize(("count", "rows"), [(0, 12), (12, 12), (2500, None), (2500, 3000)])
def test_a_table_that_is_shown_whole_has_no_fold(count, rows):
    html = written(count, rows)
    assert len(units(html)) == count
    assert "<details" not in html


def test_a_huge_table_says_where_it_stops():
    html = written(15_000, 12)
    assert units(html) == list(range(2000))
    assert "stops at row 2,000 of 15,000; the run's spreadsheet holds them all" in html


def test_a_name_without_spaces_is_kept_whole_and_may_break():
    html = table_html(pd.DataFrame({"unit": ["x" * 200]}), "Units", {}, {}, 12)
    assert f'style="overflow-wrap:anywhere">{"x" * 200}' in html
