"""Files typed up as plants keep them. Each answer is worked out from the rows beside it."""

import datetime as dt

import pandas as pd
import pytest

import reliability_kit as rk

DAY = "2024-01-05 06:00,2024-01-05 18:00"  # 12 h
SHORT = "2024-02-05 06:00,2024-02-05 08:00"  # 2 h
MORNING, EVENING = dt.datetime(2024, 1, 5, 6), dt.datetime(2024, 1, 5, 18)


def totals(path):
    """Units, failures, forced hours, planned hours and equivalent forced derated hours."""
    table = rk.performance_indices(rk.read_outages(path))
    return (len(table), *table[["failures", "FOH", "POH", "EFDH"]].sum())


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f"Unit,Stop,Start\nA,{DAY}\n", (1, 1, 12, 0, 0)),
        (f"Unit,Start,End\nGT1,{DAY}\nGT-01,{SHORT}\n", (1, 2, 14, 0, 0)),
        (f"Unit,Start,Stop\nA,{DAY}\n", (1, 1, 12, 0, 0)),
        (f"Pump,Off Line,On Line\nA,{DAY}\nB,{DAY}\n", (2, 2, 24, 0, 0)),
        (f"Plant,Unit,Start,End\nNorth,1,{DAY}\nSouth,1,{DAY}\n", (2, 2, 24, 0, 0)),
        (f"Unit,Start,End,Unplanned\nA,{DAY},FALSE\nA,{SHORT},TRUE\n", (1, 1, 2, 12, 0)),
        (f"Unit,Start,End,Forced?\nA,{DAY},N\nA,{SHORT},Y\n", (1, 1, 2, 12, 0)),
        (f"Resource ID,Start,End,Curtailment MW,PMax MW\nA,{DAY},25,100\n", (1, 0, 0, 0, 3)),
        (f"Unit,Start,Expected End,Duration\nA,{DAY},3\n", (1, 1, 3, 0, 0)),
        ("Start,End,Outage hours\n2024-01-05,2024-01-05,6\n", (1, 1, 6, 0, 0)),
        ("Start,Duration\n2024-01-05,2h 30m\n2024-02-05,1d 4h\n", (1, 2, 30.5, 0, 0)),
    ],
)
def test_outage_logs(file, content, expected):
    assert totals(file(content)) == expected


@pytest.mark.parametrize("nothing", ["", "NULL", "N/A"])
@pytest.mark.parametrize(
    ("flag", "failures"),
    [("Planned", 4), ("Cancelled", 4), ("Superseded", 4), ("Breakdown", 2), ("Stopped", 2)],
)
def test_a_flag_with_no_value_is_not_set(regular, flag, failures, nothing):
    rows = regular(periods=6).drop(columns="kind").assign(**{flag: ["Y"] * 2 + [nothing] * 4})
    assert len(rk.read_outages(rows).forced_outages) == failures


def test_a_doubt_with_no_value_takes_no_reading():
    rows = {"time": pd.date_range("2024-01-05", periods=4, freq="h"), "MW": [5, 6, 7, 8]}
    trend = rk.read_trend(pd.DataFrame(rows | {"Questionable": ["Y", "NULL", "N", ""]}))
    assert trend["power"].dropna().tolist() == [6, 7, 8]


def test_a_log_behind_a_summary_with_merged_cells_and_a_header_of_two_rows(workbook):
    day, next_day, times = dt.date(2024, 1, 5), dt.date(2024, 1, 6), (dt.time(6), dt.time(18))
    log = [
        ["Unit", "Start", None, "End", None],
        [None, "Date", "Time", "Date", "Time"],
        ["GT1", day, times[0], day, times[1]],
        [None, next_day, times[0], next_day, times[1]],
    ]
    merged = ["A1:A2", "B1:C1", "D1:E1", "A3:A4"]
    path = workbook(merged, Summary=[["Unit", "Failures"], ["GT1", 2]], Log=log)
    assert totals(path) == (1, 2, 24, 0, 0)


def test_a_log_behind_a_summary_that_lacks_the_columns_named(workbook):
    log = [["A", "B"], ["05/01/2024 06:00", "05/01/2024 18:00"]]
    path = workbook(Summary=[["Unit", "Failures"], ["GT1", 2]], Log=log)
    read = rk.read_outages(path, columns={"start": "A", "end": "B"}, date_order="month-first")
    assert read.events["start"].tolist() == [pd.Timestamp("2024-05-01 06:00")]


def test_a_table_that_is_read_already_is_not_taken_for_its_other_sheets(workbook):
    path = workbook(Log=[["Start", "End"], [MORNING, EVENING]], Notes=[["Kept by"], ["Ann"]])
    assert not rk.read_outages(rk.read_table(path)).cautions


@pytest.mark.parametrize("read", [rk.read_outages, rk.read_failures, rk.read_lives])
def test_a_second_sheet_of_outages_is_not_left_out_in_silence(workbook, read):
    rows = [["Start", "End"], [MORNING, EVENING]]
    path = workbook(GT1=rows, GT2=rows)
    assert any("Check sheet 'GT2'" in note for note in read(path).notes)
    assert any("Check sheet 'GT2'" in note for note in read(rk.read_table(path)).notes)
    assert not any("Check" in note for note in read(path, sheet="GT1").notes)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (f"Unit,Start,End\nA,{DAY}\nB,{DAY}\nA & B,{SHORT}\n", "Check the names 'A & B'"),
        (f"Start,End,Duration\n{SHORT},2\n{DAY},2\n", "Check row 3: 'Duration' differs"),
        (f"Start,End,Text\n{DAY},Unplanned trip\n{SHORT},Planned wash\n", "Check row 3: counted"),
        (f"Start,End,Shortfall (MW)\n{DAY},5\n", "Check column 'Shortfall (MW)'"),
        (
            "Start,End\n2024-01-05 06:00,2025-01-05 08:00\n"
            + "".join(f"2024-0{month}-05 06:00,2024-0{month}-05 08:00\n" for month in (2, 3, 4)),
            "Check row 2: a forced outage that begins there lasts up to 366 days",
        ),
    ],
)
def test_likely_slips_reach_the_reports_cautions(file, content, note):
    assert any(note in doubt for doubt in rk.log_doubts(rk.read_outages(file(content))))


@pytest.mark.parametrize(
    ("reader", "content", "message"),
    [
        (rk.read_outages, "Start,Hours\n24-01-05,1\n24-02-17,1\n24-03-28,1\n", "with its year"),
        (rk.read_outages, "Start,Duration (mm:ss)\n2024-01-05,30:00\n", "unclear unit"),
        (rk.read_failures, "Year,Leaks\n2020,3\n2021,0\n", "calendar year"),
        (rk.read_trend, "Date,Site,Slot,MW\n2024-01-15,a,1,5\n2024-01-15,a,2,6\n", "time of day"),
    ],
)
def test_what_would_be_misread_is_refused(file, reader, content, message):
    with pytest.raises(rk.DataError, match=message):
        reader(file(content))


@pytest.mark.parametrize(
    ("periods", "hours"),
    [
        (("2023", "2024"), 17544),
        (("Jan-24", "Feb-24"), 60 * 24),
        (("Q1 2024", "2024 Q2"), 182 * 24),
        (("Q12024", "Q2/2024"), 182 * 24),
        (("2024-01-01", "2024-02-01 00:00:00"), 60 * 24),
        (("01/2024", "02/2024"), 60 * 24),
        (("2024M01", "2024M02"), 60 * 24),
    ],
)
def test_counts_by_calendar_period(file, periods, hours):
    header = "Year" if periods[0].isdigit() else "Month"
    counts = rk.read_failures(file(f"{header},Trips\n{periods[0]},3\n{periods[1]},5\n"))
    assert (counts.counts.tolist(), counts.edges[-1]) == ([3, 5], hours)


@pytest.mark.parametrize("ends", [("200101", "200102"), ("2001.1", "2001.2")])
def test_ages_that_could_be_months_in_a_table_of_duty_stay_ages(file, ends):
    counts = rk.read_failures(file(f"Hours,Failures\n{ends[0]},3\n{ends[1]},5\n"))
    assert counts.edges.tolist() == [0, *map(float, ends)]


def test_an_interval_that_could_be_a_month_stays_an_interval(file):
    assert rk.read_failures(file("Hours,Failures\n1-2000,3\n")).edges.tolist() == [1, 2000]


@pytest.mark.parametrize(
    "content",
    [
        "Turbine\n100\n250\n",
        "No,Hours since previous failure\n1,100\n2,150\n",
        "Date,Running hours,Text\n2024-01-05,100,oil\n2024-02-05,250,fuel\n",
    ],
)
def test_failure_ages(file, content):
    assert rk.read_failures(file(content)).ages["unit"].tolist() == [100, 250]


def test_a_part_that_survived_is_a_suspension(file):
    lives = rk.read_lives(file("Hours,Survived\n100,no\n700,yes\n"))
    assert (lives.failures.tolist(), lives.suspensions.tolist()) == ([100], [700])


def test_a_trend_by_hour_ending_with_the_largest_float_for_no_reading(file):
    trend = rk.read_trend(
        file("Date,HE,MW\n2024-01-15,1,5\n2024-01-15,2,3.4e38\n2024-01-15,24,7\n")
    )
    assert trend["power"].dropna().tolist() == [5, 7]
    assert trend.index.hour.tolist() == [1, 2, 0]


def states(flags):
    times = pd.date_range("2024-01-05", periods=len(flags), freq="6h")
    return pd.DataFrame({"asset": "GT1", "changed": times, "isrunning": flags})


@pytest.mark.parametrize("nothing", ["", "NULL"])
def test_a_state_with_no_value_is_neither_up_nor_down(nothing):
    with pytest.raises(rk.DataError, match="does not say whether the unit runs"):
        rk.read_outages(states(["0", "1", nothing, "1", "0", "1"]))
    ticked = rk.read_outages(states([nothing, "Y"] * 3), columns={"running": "isrunning"})
    assert ticked.forced_outages["hours"].tolist() == [6, 6, 6]


@pytest.mark.parametrize("zone", [None, "UTC"])
def test_cst_is_chicagos_only_beside_cdt(file, zone):
    winter = "Start,End\n2024-03-01 06:00 CST,2024-03-01 08:00 CST\n"
    # Chicago's clocks went forward at 02:00 on 10 March.
    change = "2024-03-10 00:00 CST,2024-03-10 12:00 CDT\n"
    summer = "2024-03-20 06:00 CDT,2024-03-20 09:00 CDT\n"
    failed = rk.read_outages(file(winter + change + summer), timezone=zone).forced_outages
    assert failed["hours"].tolist() == [2, 11, 3]
    assert failed["start"][0] == pd.Timestamp("2024-03-01 12:00Z")
    for unsure in (winter, winter + change):
        with pytest.raises(rk.DataError, match=r"CST.* is not a date"):
            rk.read_outages(file(unsure), timezone=zone)


def test_a_date_with_a_no_break_space(file):
    content = f"Start,End\n{DAY}\n".replace(" ", "\u00a0")
    assert totals(file(content)) == (1, 1, 12, 0, 0)


def test_indices_follow_an_edit_of_the_events(regular):
    log = rk.read_outages(pd.concat([regular(), regular("GT2", hours=2, kind="planned")]))
    log.failures()
    log.events.loc[log.events["kind"] == "planned", "kind"] = "maintenance"
    log.events[:] = log.events[::-1].reset_index(drop=True)
    assert rk.performance_indices(log)[["FOH", "MOH"]].to_numpy().tolist() == [[72, 0], [0, 24]]
