import datetime as dt
import json

import openpyxl
import pandas as pd
import pytest

import reliability_kit as rk

YEAR = {"start": "2024-01-01", "end": "2025-01-01"}
ALL = ["failures", "PH", "SH", "RSH", "FOH", "AF", "EAF", "FOR", "EFOR"]


def log_of(*rows, header="start,end,kind", **options):
    """A log of one unit whose rows give hours since the start of March 2024."""
    frame = pd.DataFrame(rows, columns=header.split(","))
    for side in ("start", "end"):
        frame[side] = pd.Timestamp("2024-03-01") + pd.to_timedelta(frame[side], unit="h")
    return rk.read_outages(frame, **options)


def totals(log):
    return rk.performance_indices(log).sum()


@pytest.mark.parametrize("window", [YEAR, {}])
@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("outages_clean.csv", ALL),
        ("outages_gads.csv", ALL),
        ("outages_sap.xls", ["failures", "FOH"]),
        ("outages_maximo.csv", ["failures", "FOH", "AF"]),
    ],
)
def test_samples_give_the_expected_indices(samples, name, fields, window):
    expected = pd.DataFrame(json.loads((samples / "expected.json").read_text())).T[fields]
    found = rk.performance_indices(rk.read_outages(samples / name, **window))[fields]
    assert found.to_numpy() == pytest.approx(expected.to_numpy(), abs=5e-9)
    assert rk.record_kind(samples / name) == "outages"


def test_every_row_is_accounted_for(samples):
    log = rk.read_outages(samples / "outages_sap.xls")
    assert log.rows.index.tolist() == list(range(1, 18))
    assert log.rows.loc[log.rows["fate"] != "used", "reason"].to_dict() == {
        **dict.fromkeys([1, 2], "above the table"),
        3: "header",
        8: "touches or overlaps a row of its kind",
        10: "duplicate",
        16: "cancelled or deleted",
        17: "no breakdown flag",
    }
    assert "Of 17 rows: 10 used" in log.notes[1]


# Each holds one forced outage of 7.5 h that begins on 14 March 2024 at 22:00.
EXPORTS = {
    "SAP in German": "Meldung;Equipment;Ausfall;Störungsbeginn;Störungsbeginn;Störungsende;"
    "Störungsende;Systemstatus\n1;GT1;X;14.03.2024;22:00:00;15.03.2024;05:30:00;MMAB\n"
    "2;GT1;X;20.03.2024;01:00:00;20.03.2024;02:00:00;LÖVM MMAB\n",
    "SAP field names": "QMNUM,EQUNR,MSAUS,AUSVN,AUZTV,AUSBS,AUZTB\n"
    "1,GT1,X,20240314,220000,20240315,053000\n",
    "SAP duration and its unit": "Equipment\tMalfunct. start\tStart Malfn (T)\tBreakdown dur.\t"
    "Unit\nGT1\t14.03.2024\t22:00:00\t450,00\tMIN\n",
    "SAP order types": "Equipment,Order Type,Breakdown,Actual start,Actual finish\n"
    "GT1,PM01,X,2024-03-14 22:00,2024-03-15 05:30\nGT1,PM02,,2024-03-20 01:00,2024-03-20 02:00\n",
    "Portuguese": "Unidade;Data de início;Hora de início;Data de fim;Hora de fim;Tipo\n"
    "GT1;14/03/2024;22:00;15/03/2024;05:30;Forçada\n",
    "Spanish": "Equipo;Fecha inicio;Duración (h);Tipo de parada\nGT1;14/03/2024 22:00;7,5;Avería\n",
    "French": "Groupe;Date de début;Heure;Date de fin;Heure;Type\n"
    "GT1;14/03/2024;22h00;15/03/2024;5h30;Fortuite\n",
    "Maximo list": "Work Order,Description,Asset,Work Type,Status,Actual Start,Actual Finish\n"
    '1,"Trip, fuel",GT1,EM,COMP,3/14/24 10:00 PM,3/15/24 5:30 AM\n2,Later,GT1,PM,WAPPR,,\n',
    "GADS with names": "Utility,Unit Code,Event Type,Start of Event,End of Event,NAC\n"
    "7,GT1,U1 - Unplanned (Forced) Outage,03/14/2024 22:00,03/15/2024 05:30,0\n"
    "7,GT1,NC,03/20/2024 01:00,03/20/2024 02:00,\n",
    "ENTSO-E download": "Status,Nature,Unavailability period Start - End,Unit Name,"
    "Installed [MW],Available [MW]\n"
    "Active,Forced,14.03.2024 22:00 - 15.03.2024 05:30 (CET/CEST),GT1,400,0\n"
    "Cancelled,Planned,20.03.2024 01:00 - 21.03.2024 01:00 (CET/CEST),GT1,400,0\n",
    "ENTSO-E revisions": "MRID,Version,UnitName,Type,StartTS,EndTS\n"
    "a,1,GT1,Forced,2024-03-14 22:00,2024-03-19 00:00\n"
    "a,2,GT1,Forced,2024-03-14 22:00,2024-03-15 05:30\n",
    "shift book": "Date,Machine,From,To,Remarks\n14-Mar-2024,GT1,22:00,05:30,tripped\n",
    "date and downtime": "Date,Unit,Downtime (min)\n2024-03-14 22:00,GT1,450\n",
    "unnamed time columns": "Unit,Start,,End,\nGT1,2024-03-14,22:00,2024-03-15,05:30\n",
    "planned and actual": "Unit,Start (planned),Start (actual),End (actual)\n"
    "GT1,2024-03-14 20:00,2024-03-14 22:00,2024-03-15 05:30\n",
    "own words": "GT,Outage began,Repair finished\nGT1,2024-03-14 22:00,2024-03-15 05:30\n",
    "times as numbers": "Unit,Start,Start Time,End,End Time\nGT1,20240314,2200,20240315,530\n",
    "each line in quotes": '"Unit,Start,Hours"\n"GT1,2024-03-14 22:00,7.5"\n',
    "serials": "Unit,Start,End\nGT1,45365.916666667,45366.229166667\n",
}


@pytest.mark.parametrize("export", EXPORTS)
def test_other_usual_exports(file, export):
    path = file(EXPORTS[export])
    (event,) = rk.read_outages(path).events.itertuples()
    assert (event.unit, event.kind, event.hours) == ("GT1", "forced", 7.5)
    assert f"{event.start:%Y-%m-%d %H:%M}" == "2024-03-14 22:00"
    assert rk.record_kind(path) == "outages"


def test_columns_and_kinds_can_be_mapped(file):
    path = file(
        "Wer,Ab,Retour,Code\n0071,2024-03-14,2024-03-15,Z1\n0071,2024-03-20,2024-03-22,Z2\n"
    )
    columns = {"start": "ab", "end": "Retour", "kind": "Code"}
    with pytest.raises(rk.DataError, match=r"'Code' may tell forced outages from others"):
        rk.read_outages(path)
    with pytest.raises(rk.DataError, match=r"(?s)row 2.*words: 'Z1' .1 row. and 'Z2'.*kinds="):
        rk.read_outages(path, columns=columns)
    with pytest.raises(rk.DataError, match="Did you mean 'forced'"):
        rk.read_outages(path, columns=columns, kinds={"Z1": "forcd"})
    with pytest.raises(rk.DataError, match="Did you mean 'start'"):
        rk.read_outages(path, columns={"strat": "Ab"})
    kinds = {"z1": "forced", "Z2": "ignore"}
    log = rk.read_outages(path, columns=columns, kinds=kinds, unit_column="Wer")
    assert (log.units, log.events["hours"].tolist()) == (("0071",), [24])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Start,Planned end\n2024-03-14,2024-03-15\n", "no end column"),
        ("Date,Hours\n2024-03-14,35210\n", "may be an hour meter"),
        ("Start,Hours,Why\n2024-03-14,5,Planned\n2024-03-20,5,Leak\n", "Unknown words: 'Leak'"),
        ("Start (A),Start (B),Hours\n2024-03-14,2024-03-15,5\n", "could be in"),
        ("Unit,Start,Hours\nA,2024-03-14,5\n,2024-03-20,5\n", "row 3.*names no unit"),
        ("Start Date,Start Time,Hours\n2024-03-14,morning,5\n", "not a time of day"),
        ("Start,Hours,Status\n2024-03-14,5,CAN\n", "no outage left.*cancelled"),
    ],
)
def test_a_log_that_could_be_misread_is_refused(file, content, message):
    with pytest.raises(rk.DataError, match=message):
        rk.read_outages(file(content))


def test_a_workbooks_24_00_is_the_end_of_the_day(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Start date", "Start time", "End date", "End time"])
    for day, end in ((14, 1), (20, 0.5)):
        book.active.append([dt.date(2024, 3, day), 0.25, dt.date(2024, 3, day), end])
    for cell in ("B2", "D2", "B3", "D3"):
        book.active[cell].number_format = "h:mm"
    book.save(tmp_path / "log.xlsx")
    assert rk.read_outages(tmp_path / "log.xlsx").events["hours"].tolist() == [18, 6]


def test_a_flag_for_planned_outages(file):
    log = rk.read_outages(file("Start,Hours,Planned?\n2024-03-14,5,yes\n2024-03-20,5,no\n"))
    assert log.events["kind"].tolist() == ["planned", "forced"]


def test_assumptions_are_stated(file):
    notes = " ".join(rk.read_outages(file("start,end\n2024-03-14,2024-03-15\n")).notes)
    for said in ("no kind column", "no unit column", "from 2024-03-01 up to 2024-04-01", "assumed"):
        assert said in notes


def test_the_outage_that_began_first_keeps_the_shared_hours():
    log = log_of(
        (0, 10, "planned"),
        (2, 4, "forced"),
        (8, 15, "forced"),
        (20, 30, "planned"),
        (20, 25, "maintenance"),
        (20, 22, "forced"),
        (5, 40, "reserve"),
    )
    hours = totals(log)[["failures", "FOH", "MOH", "POH", "RSH"]].tolist()
    assert hours == [2, 5 + 2, 3, 10 + 5, 5 + 10]
    assert "1 merged (forced inside an earlier outage, so no failure: row 2)" in log.notes[1]


@pytest.mark.parametrize(
    ("header", "sizes", "options"),
    [
        ("derate_percent", [25, 50, None], {}),
        ("derate", ["25%", "50 %", "100%"], {}),
        ("derate", [0.25, 0.5, 0], {}),
        ("MW lost", [10, 20, 40], {"capacity": 40}),
        ("Derate (kW)", [10_000, 20_000, None], {"capacity": {"unit": 40}}),
        ("available_mw", [30, 20, 0], {"capacity": 40}),
    ],
)
def test_the_deepest_derating_counts_outside_outages(header, sizes, options):
    rows = zip([0, 10, 15], [40, 20, 25], ["derating", "forced", "forced"], sizes, strict=True)
    found = totals(log_of(*rows, header=f"start,end,kind,{header}", **options))
    assert found[["FOH", "EFDH"]].tolist() == [10, 0.25 * 25 + 0.5 * 5]


def test_a_derating_needs_a_size():
    with pytest.raises(rk.DataError, match="no stated size"):
        log_of((0, 5, "D1"))
    with pytest.raises(rk.DataError, match="capacity is unknown"):
        log_of((0, 5, "D1", 10), header="start,end,kind,mw_lost")


def test_demand_rate_follows_the_gads_formula():
    log = log_of(
        (100, 200, "reserve", None),
        (200, 220, "forced", None),
        (300, 400, "reserve", None),
        (500, 510, "forced", None),
        (380, 420, "derating", 50),
        header="start,end,kind,derate",
    )
    # By hand: 744 h, 3 starts and 1 failed one; 10 of the 20 derated hours fall in reserve.
    service, r, t = 744 - 230, 30 / 2, 200 / 4
    f = (1 / r + 1 / t) / (1 / r + 1 / t + 3 / service)
    found = totals(log)
    assert found["EFOR"] == pytest.approx((30 + 20) / (30 + service + 10))
    assert found["EFORd"] == pytest.approx((f * 30 + 10) / (service + f * 30))


def test_months_split_the_hours_and_count_a_failure_once(samples):
    months = rk.performance_indices(rk.read_outages(samples / "outages_clean.csv"), by="month")
    # The outage from 30 March 12:00 to 2 April 12:00.
    spring = months.loc["GT1"].loc[["2024-03", "2024-04"], ["failures", "PH", "FOH"]]
    assert spring.to_numpy().tolist() == [[1, 744, 36], [0, 720, 36]]


def test_a_unit_that_never_ran_has_no_missing_index():
    found = rk.performance_indices(log_of((0, 744, "planned")))
    assert found.loc["unit", ["AF", "FOR", "EFORd"]].tolist() == [0, 0, 0]
    assert "shown as 0" in found.attrs["notes"][0]


def test_daylight_saving_changes_the_hours(file):
    local = file("start,end\n2024-03-31 00:00,2024-03-31 06:00\n")
    marked = file("start,end\n2024-03-31T00:00+01:00,2024-03-31T06:00+02:00\n", "marked.csv")
    assert totals(rk.read_outages(local))[["FOH", "PH"]].tolist() == [6, 744]
    for log in (rk.read_outages(local, timezone="Europe/Berlin"), rk.read_outages(marked)):
        assert totals(log)[["FOH", "PH"]].tolist() == [5, 743]


def test_an_outage_within_the_repeated_autumn_hour(file):
    path = file("start,end\n2024-10-27 02:40,2024-10-27 02:10\n")
    assert totals(rk.read_outages(path, timezone="Europe/Berlin"))["FOH"] == 0.5


def test_windows_by_unit(samples):
    path = samples / "outages_clean.csv"
    start, end = {"GT1": "2024-04-01", "GT3": "2024-06-01"}, {"GT3": "2024-07-01"}
    log = rk.read_outages(path, start, end)
    found = rk.performance_indices(log)
    assert found["PH"].tolist() == [275 * 24, 8784, 720]
    # GT1 is still out from March: 36 h count, that failure does not.
    assert found.loc["GT1", ["failures", "FOH"]].tolist() == [3, 36 + 18 + 4.5 + 9]
    assert rk.read_outages(path, units=["gt2"]).windows.equals(log.windows.loc[["GT2"]])
    with pytest.raises(rk.DataError, match="no unit 'GT9'"):
        rk.read_outages(path, {"GT9": "2024-01-01"})
    with pytest.raises(rk.DataError, match="Set start before end"):
        rk.read_outages(path, "2026-01-01")
    with pytest.raises(rk.DataError, match="start must be a date"):
        rk.read_outages(path, "01/02/2024")
    assert totals(rk.read_outages(path, "2020-01-01", "2021-01-01"))["SH"] == 2 * 8784


def test_a_silent_unit_and_a_forgotten_end_are_flagged():
    weeks = pd.date_range("2022-01-03", periods=100, freq="7D")
    frame = pd.DataFrame({"unit": ["A"] * 100 + ["B"] * 30, "start": [*weeks, *weeks[:30]]})
    log = rk.read_outages(frame.assign(hours=2), "2022-01-01", "2023-12-01")
    (note,) = (caution for caution in log.cautions if caution.kind == "silence")
    assert "B (" in note
    assert "A (" not in note
    assert any("Check row 1: open" in n for n in log_of((5, None, "U1"), (50, 60, "U1")).notes)


def test_an_end_before_its_start_is_refused(file):
    path = file("start,end\n2024-03-01,2024-03-02\n2024-03-14,2024-03-13\n")
    with pytest.raises(rk.DataError, match=r"row 3, column 'end': '2024-03-13'.*before its start"):
        rk.read_outages(path)


@pytest.fixture
def small():
    return log_of(
        (100, 110, "forced", "fuel"),
        (200, 300, "reserve", ""),
        (400, 420, "forced", "Oil"),
        (500, 505, "forced", "FUEL"),
        (700, None, "forced", ""),
        header="start,end,kind,subsystem",
    )


def test_ages_on_both_clocks(small):
    service, calendar = small.failures(), small.failures("calendar")
    assert (service.ages["unit"].tolist(), service.exposure) == ([100, 290, 370, 565], 565)
    assert (calendar.ages["unit"].tolist(), calendar.exposure) == ([100, 400, 500, 700], 744)
    assert not service.from_new
    parts = small.failures(by="subsystem")
    assert {name: ages.tolist() for name, ages in parts.ages.items()} == {
        "unit / FUEL": [100, 370],
        "unit / Oil": [290],
        "unit / unspecified": [565],
    }


def test_commissioning_shifts_the_ages(small):
    old = small.failures("calendar", "2024-02-01")
    assert (old.start["unit"], old.ages["unit"][0], old.from_new) == (696, 796, True)
    assert small.failures("service", "2024-02-01").start["unit"] == pytest.approx(696 * 565 / 744)
    assert small.failures("service", {"unit": 30_000}).ages["unit"][0] == 30_100
    young = small.failures("calendar", "2024-03-02")
    assert (young.start["unit"], young.ages["unit"][0], young.exposure) == (0, 76, 720)
    with pytest.raises(rk.DataError, match="after its record begins"):
        small.failures("calendar", "2024-03-10")
    with pytest.raises(rk.DataError, match="a year or an age"):
        small.failures("calendar", 2015)


def test_up_and_repair_times(small):
    fuel, repairs = small.up_times(subsystem="fuel"), small.repair_times()
    assert (fuel.failures.tolist(), fuel.suspensions.tolist()) == ([270], [195])
    assert small.up_times(subsystem="fuel", commissioned=0).failures.tolist() == [100, 270]
    assert (repairs.failures.tolist(), repairs.suspensions.tolist()) == ([10, 20, 5], [44])


def test_real_entsoe_messages(external):
    path = external / "real" / "entsoe_france_outages.csv"
    log = rk.read_outages(path, unit_column="unit_eic")
    assert (len(log.units), len(log.rows)) == (130, 13_084)
    # The period that the source states to be complete.
    assert {f"{time:%Y-%m-%d}" for time in log.windows.to_numpy().ravel()} == {
        "2024-06-01",
        "2026-06-01",
    }
    assert sum(map(len, log.notes)) < 2000
    # An independent route: paint each unit's full outages on a grid of minutes.
    frame = pd.read_csv(path, parse_dates=["outage_start", "outage_end"]).query("available_mw == 0")
    minutes = (frame[["outage_start", "outage_end"]] - log.windows["start"].iloc[0]).apply(
        lambda column: (column.dt.total_seconds() // 60).clip(0, 17_520 * 60).astype(int)
    )
    found = rk.performance_indices(log)
    for unit, rows in minutes.groupby(frame["unit_eic"]):
        down = bytearray(17_520 * 60)
        for begins, ends in rows.to_numpy():
            down[begins:ends] = b"\1" * (ends - begins)
        assert found.loc[unit, "AH"] == pytest.approx(down.count(0) / 60, abs=len(rows) / 60)


def test_real_caiso_curtailments(external):
    # The counts that the data's own README gives.
    log = rk.read_outages(external / "real" / "caiso_gas_turbines_2024.csv")
    causes = log.forced_outages["subsystem"].value_counts()
    assert (len(log.units), causes.sum(), causes["PLANT_TROUBLE"]) == (26, 206, 73)
    assert set(rk.performance_indices(log)["PH"]) == {8784}


def test_real_work_orders_with_one_date(external):
    path = external / "real" / "excavator_work_orders.csv"
    kinds = {f"PM{code:02}": "planned" for code in (2, 4, 5, 6, 13)} | {"PM01": "forced"}
    log = rk.read_outages(path, kinds=kinds)
    assert len(log.forced_outages) == 3002
    assert log.rows.index[log.rows["reason"] == "bad"].tolist() == [3454]
    # Each machine's first order, from pandas.
    first = pd.read_csv(path, parse_dates=[0]).groupby("Asset")["BscStartDate"].min()
    assert log.windows["start"].tolist() == first.dt.to_period("M").dt.start_time.tolist()
    assert "availability is unknown" in rk.PlantFindings(log).overview()
