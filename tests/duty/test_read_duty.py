"""One small record of duty, written as plants write it. The expected figures are those put in."""

import io

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk

MONTHS = pd.period_range("2023-09", periods=8, freq="M")
HOURS = np.array([410, 388, 0, 620, 700, 150, 333, 512])
STARTS = np.array([19, 22, 0, 7, 2, 15, 21, 11])
FAILED = np.array([1, 0, 0, 0, 2, 0, 0, 1])
FIRSTS = MONTHS.start_time


@pytest.fixture
def read(tmp_path):
    def read(rows, **options):
        text = rows if isinstance(rows, str) else pd.DataFrame(rows).to_csv(index=False)
        (tmp_path / "duty.csv").write_text(text, encoding="utf-8")
        return rk.read_duty(tmp_path / "duty.csv", **options)

    return read


def check(duty, first=0):
    assert list(duty.index.get_level_values("month")) == list(MONTHS.astype(str)[first:])
    assert duty["hours"].tolist() == pytest.approx(HOURS[first:])
    assert duty["starts"].tolist() == list(STARTS[first:])
    assert duty["months"].tolist() == pytest.approx([1] * len(duty))


def kinds(duty):
    return {getattr(note, "kind", None) for note in duty.attrs["notes"]} - {None}


@pytest.mark.parametrize(
    "when",
    [
        *(
            {"Month": MONTHS.strftime(f)}
            for f in ("%Y-%m", "%m/%Y", "%Y%m", "%b-%y", "%B %Y", "%YM%m")
        ),
        {"Zeitraum": MONTHS.strftime("%m.%Y")},
        {"Date": FIRSTS.strftime("%Y-%m-%d")},
        {"Date": MONTHS.end_time.strftime("%d/%m/%Y")},
        {"Month": FIRSTS.strftime("%d/%m/%Y")},
        {"Month": FIRSTS.strftime("%m/%d/%Y")},
        {"Month": (FIRSTS - pd.Timestamp("1899-12-30")).days},
        {"Year": MONTHS.year, "Month": MONTHS.month},
        {"Month": MONTHS.strftime("%b"), "Year": ["2023", "", "", "", "2024", "", "", ""]},
        {"From": FIRSTS.strftime("%Y-%m-%d"), "To": MONTHS.end_time.strftime("%Y-%m-%d")},
    ],
    ids=lambda when: str([column[0] for column in when.values()]),
)
def test_months_however_they_are_written(read, when):
    check(read(when | {"Fired hours": HOURS, "Starts": STARTS}))


@pytest.mark.parametrize(
    ("hours", "starts"),
    [
        ("Betriebsstunden", "Anzahl Starts"),
        ("Horas de operação", "Partidas"),
        ("RunHours", "StartCount"),
        ("Operating time [h]", "No. of start-ups"),
        ("Service hours (month)", "Successful starts"),
    ],
)
def test_headers(read, hours, starts):
    others = {
        "Period hours": 24 * MONTHS.days_in_month,
        "Net MWh": HOURS * 38,
        "Hours per start": 3,
    }
    check(read({"Month": MONTHS, **others, starts: STARTS, hours: HOURS}))


def test_unknown_headers_are_asked_about_and_not_read_as_a_trend(read):
    rows = {"Kk": MONTHS, "Käyttötunnit": HOURS, "Käynnistykset": STARTS}
    with pytest.raises(rk.DataError, match=r"columns=\{'hours': '\?', 'starts': '\?'\}"):
        read(rows)
    check(read(rows, columns={"hours": "Käyttötunnit", "starts": "Käynnistykset"}))


def test_a_part_is_never_taken_for_the_whole(read):
    rows = {"Month": MONTHS, "Hours": HOURS, "Hot starts": STARTS - FAILED, "Cold starts": FAILED}
    with pytest.raises(rk.DataError, match="'Hot starts' and 'Cold starts'"):
        read(rows)
    check(duty := read(rows, columns={"starts": "Hot starts + Cold starts"}))
    assert duty["Cold starts"].sum() == 4
    with pytest.raises(rk.DataError, match="hours could be in 'Outage hours'"):
        read({"Month": MONTHS, "Outage hours": HOURS, "Starts": STARTS})


@pytest.mark.parametrize(
    "counts",
    [
        {"Start attempts": STARTS + FAILED, "Actual starts": STARTS},
        {"Starts": STARTS, "Failed starts": FAILED},
        {"Attempted starts": STARTS + FAILED, "Start failures": FAILED},
    ],
)
def test_attempts_from_any_two_of_three(read, counts):
    check(duty := read({"Month": MONTHS, "Hours": HOURS} | counts))
    assert duty["attempts"].tolist() == list(STARTS + FAILED)


def test_units_totals_blanks_and_order(read):
    one = pd.DataFrame({"Month": MONTHS.astype(str), "Hours": HOURS, "Starts": STARTS})
    rows = pd.concat([one.assign(GT="GT10"), one.assign(GT="GT2"), one[:1].assign(GT="GT2")])
    text = rows.iloc[::-1].to_csv(index=False) + "2024-05,,,GT2\nTotal,6226,194,\n"
    duty = read(text)
    assert list(duty.index.unique("unit")) == ["GT2", "GT10"]
    check(duty.loc[["GT2"]])
    check(read(text, units=["gt10"], start="2023-11-01"), 2)


@pytest.mark.parametrize("opening", [0, 41_200])
def test_running_counters_give_their_differences(read, opening):
    totals = {"Fired hours": opening + HOURS.cumsum(), "Starts": 900 + STARTS.cumsum()}
    duty = read({"Date": (MONTHS + 1).start_time, **totals, "Failures": FAILED})
    check(duty, 1)
    assert duty["failures"].tolist() == list(FAILED[1:])
    check(read({"Month": MONTHS, **totals}), 1)


def test_counters_read_now_and_then_keep_their_totals(read):
    dates = ["2023-01-17", "2023-02-20", "2023-06-02", "2023-06-20", "2024-01-17"]
    duty = read(
        {"Read on": dates, "Hours": [9000, 9400, 10500, 10620, 13000], "Starts": [5, 9, 30, 31, 65]}
    )
    assert duty[["hours", "starts", "months"]].sum().tolist() == pytest.approx([4000, 60, 12])


def test_counters_that_begin_anew_each_year(read):
    rows = pd.DataFrame({"Hours YTD": HOURS, "Starts YTD": STARTS}).groupby(MONTHS.year).cumsum()
    check(read(rows.assign(Month=MONTHS)), 1)


def test_a_mistyped_reading_is_refused_and_a_reset_is_left_out(read):
    totals = {"Month": MONTHS, "Hours": 9000 + HOURS.cumsum(), "Starts": 900 + STARTS.cumsum()}
    with pytest.raises(rk.DataError, match="row 6, column 'Starts': '95' is out of order"):
        read(totals | {"Starts": np.where(np.arange(8) == 4, 95, totals["Starts"])})
    duty = read(totals | {"Hours": totals["Hours"] - 10_500 * (np.arange(8) >= 4)})
    assert duty["hours"].sum() == HOURS.sum() - 410 - 700
    assert kinds(duty) == {"counter reset", "duty gaps"}


def test_a_few_rising_rows_are_asked_about(read):
    rows = {"Month": MONTHS[:3], "Hours": [40, 90, 200], "Starts": [4, 9, 15]}
    with pytest.raises(rk.DataError, match="running_totals"):
        read(rows)
    assert [read(rows, running_totals=it)["hours"].sum() for it in (True, False)] == [160, 330]


def test_days_and_quarters(read):
    days = pd.date_range("2024-01-01", "2024-02-29")
    duty = read(
        {"Date": days, "Hours": np.resize([10, 0, 14], 60), "Starts": np.resize([1, 0, 1], 60)}
    )
    assert duty[["hours", "starts", "months"]].round(9).to_numpy().tolist() == [
        [250, 21, 1],
        [230, 19, 1],
    ]
    duty = read({"Quarter": ["2024 Q1", "2024 Q2"], "Hours": [1900, 1200], "Starts": [30, 44]})
    assert duty[["hours", "months"]].to_numpy().tolist() == [[1900, 3], [1200, 3]]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"Hours": np.r_[HOURS[:-1], 5120]}, "more hours than its period has"),
        ({"Attempts": STARTS - FAILED}, "exceeds the attempts"),
        ({"Starts": np.r_[-1, STARTS[1:]]}, "below zero"),
        ({"Starts": STARTS * 1.3}, "no whole number"),
        ({"Month": [*MONTHS[:-1], MONTHS[0]]}, "occurs twice"),
        ({"Month": [*MONTHS[:-1], "2024-14"]}, "names no month"),
    ],
)
def test_what_cannot_be_is_refused(read, change, cause):
    with pytest.raises(rk.DataError, match=cause):
        read({"Month": MONTHS, "Hours": HOURS, "Starts": STARTS} | change)


LOG = """unit,start,end,kind
A,2024-01-05 00:00,2024-01-06 00:00,RS
A,2024-01-06 00:00,2024-01-06 04:00,SF
A,2024-01-20 00:00,2024-01-20 10:00,U1
A,2024-01-31 00:00,2024-02-02 00:00,RS
A,2024-02-10 00:00,2024-02-10 06:00,U1
A,2024-02-10 06:00,2024-02-11 00:00,RS
"""


def test_a_log_with_reserve(read):
    """January has 744 - 24 - 4 - 10 - 24 hours of service, and February 696 - 24 - 24."""
    counted = ["hours", "starts", "attempts", "trips", "restarts", "failures"]
    duty = read(LOG)
    assert duty[counted].to_numpy().tolist() == [[682, 2, 3, 1, 1, 2], [648, 2, 2, 1, 0, 1]]
    # Three spells of reserve, 90 hours in all, in 1,330 of service; outages of 10 and 6 hours.
    rate = 3 * (1 / 1330 + 1 / 90) / 0.75
    assert duty["lost_hours"].tolist() == pytest.approx((1 - np.exp(-rate * np.r_[10, 6])) / rate)
    assert rk.read_duty(rk.read_outages(pd.read_csv(io.StringIO(LOG)))).equals(duty)


@pytest.mark.parametrize(
    "option",
    [{"running_totals": False}, {"gaps_are_idle": True}, {"power_column": "MW"}, {"sheet": 2}],
)
def test_an_option_with_no_bearing_on_a_log_is_a_caution(option):
    log = rk.read_outages(pd.read_csv(io.StringIO(LOG)))
    plain, duty = rk.read_duty(log), rk.read_duty(log, **option)
    (added,) = set(duty.attrs["notes"]) - set(plain.attrs["notes"])
    assert duty.equals(plain)
    assert added.kind == "idle option"
    assert next(iter(option)) in added


def before_a_log(path, first):
    with pd.ExcelWriter(path / "book.xlsx") as book:
        pd.DataFrame(first).to_excel(book, sheet_name="First", index=False)
        pd.read_csv(io.StringIO(LOG)).to_excel(book, sheet_name="Log", index=False)
    return path / "book.xlsx"


@pytest.mark.parametrize(
    "summary",
    [
        {"Unit": ["A"], "Failures": [3]},
        {"Unit": ["A"], "Hours": [1330], "Starts": [4]},
        {"Unit": "A", "Month": ["2024-01", "2024-02"], "Failures": [2, 1]},
    ],
)
@pytest.mark.parametrize("columns", [None, {"start": "start", "kind": "kind"}])
def test_a_summary_before_a_log_is_passed_over(tmp_path, summary, columns):
    duty = rk.read_duty(before_a_log(tmp_path, summary), columns=columns)
    assert duty["hours"].tolist() == [682, 648]


def test_duty_before_a_log_is_no_summary(tmp_path):
    rows = {"Month": MONTHS.astype(str), "Hours": HOURS, "Starts": STARTS}
    check(rk.read_duty(path := before_a_log(tmp_path, rows)))
    with pytest.raises(rk.DataError, match="no column 'Hrs'"):
        rk.read_duty(path, columns={"hours": "Hrs"})


def test_a_second_sheet_of_outages_is_a_caution(tmp_path):
    assert "unread rows" in kinds(
        rk.read_duty(before_a_log(tmp_path, pd.read_csv(io.StringIO(LOG))))
    )


def test_a_log_that_notes_the_counters_is_still_a_log(read):
    rows = pd.read_csv(io.StringIO(LOG)).assign(**{"Fired starts": [90, 90, 91, 92, 93, 93]})
    assert read(rows)["hours"].tolist() == [682, 648]


def test_a_log_with_no_reserve_is_refused(read):
    with pytest.raises(rk.DataError, match="no reserve shutdown"):
        read(LOG.replace("RS", "MO"))


def test_inspect_knows_a_table_of_duty():
    reading = rk.inspect_file(
        pd.DataFrame({"Month": MONTHS.astype(str), "Hours": HOURS, "Starts": STARTS})
    )
    assert (reading.read_as, list(reading.columns["role"])) == (
        "duty",
        ["month", "hours", "starts"],
    )


def test_a_running_total_beside_monthly_figures(read):
    rows = {"Month": MONTHS, "Hours": HOURS, "Cumulative starts": 900 + STARTS.cumsum()}
    check(read(rows), 1)
    rows |= {"Trips": 80 + FAILED.cumsum()}
    with pytest.raises(rk.DataError, match="'Trips' only rises"):
        read(rows)
    assert read(rows, running_totals=["Trips", "Cumulative starts"])["trips"].sum() == 3


def test_a_mistyped_last_reading(read):
    rows = {"Month": MONTHS, "Hours": 9000 + HOURS.cumsum()}
    with pytest.raises(rk.DataError, match="over 12 a day"):
        read(rows | {"Starts": np.r_[900 + STARTS.cumsum()[:-1], 9977]})
    assert "running total" in kinds(read(rows | {"Starts": np.r_[STARTS.cumsum()[:-1], 297]}))


def test_a_further_counter_may_begin_anew(read):
    since = np.r_[HOURS.cumsum()[:5] + 7000, HOURS[5:].cumsum()]
    rows = {"Month": MONTHS, "Hours": 9000 + HOURS.cumsum(), "Starts": STARTS.cumsum()}
    check(duty := read(rows | {"Hours since CI": since}), 1)
    assert duty["Hours since CI"].tolist() == list(HOURS[1:])


def test_only_the_months_of_running_are_listed(read):
    rows = {"Month": ["2022-07", "2022-08", "2023-06"], "Hours": [90, 40, 70], "Starts": [9, 4, 8]}
    with pytest.raises(rk.DataError, match="gaps_are_idle"):
        read(rows)
    months = [read(rows, gaps_are_idle=idle)["months"].sum() for idle in (True, False)]
    assert months == pytest.approx([12, 3])


def test_a_row_for_the_plant_is_no_unit(read):
    units = {"GT1": (HOURS, STARTS), "GT2": (HOURS[::-1], STARTS[::-1])}
    units["Site"] = (HOURS + HOURS[::-1], STARTS + STARTS[::-1])
    rows = pd.concat(
        pd.DataFrame({"Unit": u, "Month": MONTHS, "Hours": h, "Starts": s})
        for u, (h, s) in units.items()
    )
    assert list(read(rows).index.unique("unit")) == ["GT1", "GT2"]


def test_units_side_by_side_are_asked_about(read):
    with pytest.raises(rk.DataError, match="units need rows of their own"):
        read("Month,Hours,Starts,Hours,Starts\n2024-01,300,9,200,4\n2024-02,100,3,250,7\n")


def test_the_month_comes_before_other_dates(read):
    dates = {"Built": "1998-05-04", "Reported": (MONTHS + 1).strftime("%Y-%m-05")}
    check(read(dates | {"Month": MONTHS, "Hours": HOURS, "Starts": STARTS}))


def test_a_fiscal_year_is_refused(read):
    with pytest.raises(rk.DataError, match="fiscal year"):
        read({"Year": 2023, "Month": MONTHS.strftime("%b"), "Hours": HOURS, "Starts": STARTS})


def test_stops_that_end_a_minute_before_the_next_have_no_start_between(read):
    assert read(LOG.replace("06 00:00,RS", "05 23:59,RS").replace("06:00,U1", "05:59,U1"))[
        "starts"
    ].tolist() == [2, 2]


def test_a_table_of_duty_that_was_saved_reads_again(read):
    dates = ["2023-01-17", "2023-02-20", "2023-06-02", "2023-06-20"]
    duty = read({"Date": dates, "Hours": [9000, 9400, 9500, 9720], "Starts": [5, 9, 30, 31]})
    assert read(duty.to_csv(), gaps_are_idle=False)["hours"].tolist() == [400, 100, 220]


def test_idle_time_reaches_to_the_ends_of_the_window(read):
    rows = {"Month": ["2023-07", "2023-08", "2024-06"], "Hours": [90, 40, 70], "Starts": [9, 4, 8]}
    duty = read(rows, start="2023-01-01", end="2025-01-01", gaps_are_idle=True)
    assert (len(duty), duty["months"].sum(), duty["hours"].sum()) == (24, pytest.approx(24), 200)


def test_rare_events_that_never_fall_are_asked_about(read):
    rows = {"Month": MONTHS, "Hours": HOURS, "Starts": STARTS, "Trips": [1, 1, 1, 2, 2, 2, 3, 3]}
    with pytest.raises(rk.DataError, match="'Trips' only rises"):
        read(rows)
    assert read(rows, running_totals=["trips"])["trips"].sum() == 2


def test_a_column_begun_late_and_a_form_with_months_to_come(read):
    months = pd.period_range("2023-01", periods=12, freq="M")
    rows = {
        "Month": months,
        "Hours": [*HOURS, 5, 9, None, None],
        "Starts": [*STARTS, 1, 2, None, None],
    }
    duty = read(rows | {"Failed starts": [None] * 7 + [1, 0, 1, 0, 0]})
    (late,) = (note for note in duty.attrs["notes"] if "empty cells" in note)
    assert (len(duty), late.weight) == (10, 3)
