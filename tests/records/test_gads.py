"""GADS logs as they come. Each answer is worked by hand from docs/methods/indices.md."""

import io

import pandas as pd
import pytest

import reliability_kit as rk

JANUARY = {"start": "2024-01-01", "end": "2024-02-01"}


def rows_of(*rows, more=""):
    """Rows of type, first and last day of January 2024, and the cells under `more`."""
    lines = [f"Unit,Event Type,Start,End{more and ','}{more}"]
    for kind, first, last, *rest in rows:
        dates = [f"2024-01-{day:02} 06:00" if day else "" for day in (first, last)]
        lines.append(",".join(map(str, ["GT1", kind, *dates, *rest])))
    return pd.read_csv(io.StringIO("\n".join(lines)), dtype=str)


def totals(source, **options):
    return rk.performance_indices(rk.read_outages(source, **JANUARY | options)).sum()


def test_deratings_add_up_in_a_gads_log_alone():
    rows = rows_of(("D1", 1, 11, 30), ("D1", 1, 11, 20), more="% Derate")
    words = rows.assign(**{"Event Type": "derating"})
    assert (totals(rows)["EFDH"], totals(words)["EFDH"]) == pytest.approx((120, 72))
    for source, rule in ((rows, "add up"), (words, "the deepest applies")):
        assert rule in " ".join(rk.read_outages(source).notes)


def test_no_more_than_the_whole_is_lost():
    found = totals(rows_of(("D1", 1, 2, 90), ("PD", 1, 2, 60), more="% Derate"))
    assert (found["EFDH"], found["EPDH"]) == pytest.approx((24 * 0.6, 24 * 0.4))


def test_event_numbers_tell_two_equal_deratings_from_a_copy():
    rows = rows_of(
        ("D1", 1, 2, 10, 310, 1), ("D1", 1, 2, 10, 310, 2), more="% Derate,Cause,Event No"
    )
    assert totals(rows)["EFDH"] == pytest.approx(4.8)
    assert totals(rows.assign(**{"Event No": 1}))["EFDH"] == pytest.approx(2.4)


def test_what_is_left_goes_before_a_reduction_worked_out_from_it():
    rows = rows_of(("D1", 1, 3, 80, 20, 100), ("D1", 2, 3, 50, 50, 100), more="NAC,% Derate,NMC")
    assert totals(rows)["EFDH"] == pytest.approx(24 * (0.2 + 0.5))


def test_a_derating_that_leaves_more_than_there_was_is_a_caution():
    rows = rows_of(("D1", 1, 5, 50), ("D4", 2, 9, 80), more="NAC")
    (caution,) = rk.read_outages(rows, capacity=100).cautions
    assert (caution.kind, "row 2" in caution) == ("size", True)


@pytest.mark.parametrize(
    ("more", "cells"),
    [
        ("GAC,GMC,GDC,NMC", (80, 100, 90, 50)),
        ("Net Available Capacity,Gross Available Capacity,NMC,GMC", (0, 90, 95, 100)),
        ("GrossAvailCap,NetAvailCap,GrossMaxCap,NetMaxCap", (1, 45, 60, 50)),
        ("Gross Maximum Capacity,Net Dependable Capacity,NAC (MW)", (120, 100, 90)),
    ],
)
def test_net_goes_with_net_and_gross_with_gross(more, cells):
    assert totals(rows_of(("D1", 1, 11, *cells), more=more))["EFDH"] == pytest.approx(24)


def test_net_beside_gross_is_a_question():
    rows = rows_of(("D1", 1, 11, 90, 120), more="NAC,Gross Maximum Capacity")
    with pytest.raises(rk.DataError, match="'NAC' is net and 'Gross Maximum Capacity' is gross"):
        rk.read_outages(rows)
    assert totals(rows, capacity=100)["EFDH"] == pytest.approx(24)


def test_a_dominant_flag_is_found_under_any_header():
    rows = rows_of(("D4", 1, 3, 10, ""), ("D1", 2, 3, 50, "D"), more="% Derate,Kennung")
    assert totals(rows)[["EMDH", "EFDH"]].tolist() == pytest.approx([2.4, 12])


def test_an_extension_takes_the_class_of_what_it_extends():
    rows = [
        ("SE", 3, 4, 0),
        ("MO", 1, 3, 0),
        ("PO", 10, 12, 0),
        ("SE", 12, 13, 0),
        ("SE", 13, 14, 0),
    ]
    rows += [("D4", 20, 21, 50), ("DE", 21, 22, 50), ("PU", 23, 24, 0), ("CO", 24, 25, 0)]
    found = totals(rows_of(*rows, more="NAC"), capacity=100)
    assert found[["MOH", "POH", "EMDH", "SH"]].tolist() == [72, 96, 24, 744 - 168]
    alone = rk.read_outages(rows_of(("SE", 1, 2), ("U1", 5, 6)))
    assert "what they extend is not in the file" in alone.cautions[0]


@pytest.mark.parametrize("word", ["SE", "DE", "CO", "RU"])
def test_outside_a_gads_log_such_codes_are_asked_about(word):
    with pytest.raises(rk.DataError, match=f"'{word}' is no known kind"):
        rk.read_outages(rows_of(("CM", 1, 2), ("PM", 3, 4), (word, 5, 6)))


def test_codes_with_their_names_are_codes():
    rows = rows_of(("U1 Immediate", 1, 2), ("Mothballed (MB)", 3, 5), ("po - planned", 6, 7))
    assert totals(rows)[["FOH", "POH", "PH"]].tolist() == [24, 24, 744 - 48]


def test_an_inactive_spell_stops_every_clock_and_breaks_an_outage_in_two():
    log = rk.read_outages(rows_of(("U1", 1, 12), ("MB", 3, 10), ("U1", 20, 21)), **JANUARY)
    found = rk.performance_indices(log).iloc[0]
    assert found[["failures", "FOH", "PH", "starts"]].tolist() == [3, 120, 744 - 168, 2]
    assert log.failures("calendar").ages["GT1"].tolist() == [6, 54, 19 * 24 + 6 - 168]
    assert log.forced_outages["hours"].tolist() == [48, 48, 24]


def test_the_word_inactive_under_another_header_is_asked_about_as_what_it_is():
    starts = ["2024-01-05", "2024-01-15", "2024-01-25"]
    rows = pd.DataFrame({"start": starts, "hours": 48, "type": ["forced", "Inactive", "planned"]})
    with pytest.raises(rk.DataError, match=r"If it does, set kinds={'Inactive': 'inactive'}") as no:
        rk.read_outages(rows)
    assert "no known kind" not in str(no.value)
    assert totals(rows, kinds={"Inactive": "inactive"})["PH"] == 744 - 48


def test_kinds_overrule_the_codes_and_name_inactive_states_of_other_logs():
    assert totals(rows_of(("U1", 1, 2), ("MB", 3, 5)), kinds={"MB": "reserve"})["RSH"] == 48
    rows = rows_of(("trip", 1, 2), ("laid up", 3, 5))
    assert totals(rows, kinds={"laid up": "inactive"})["PH"] == 744 - 48


def test_a_retired_unit_stays_retired_after_the_last_report():
    rows = rows_of(("U1", 1, 2), ("RU", 11, 12))
    filed = rows.assign(End=[rows["End"][0], "2025-01-01 00:00"])
    log = rk.read_outages(filed, "2024-01-01", "2026-01-01")
    assert rk.performance_indices(log)["PH"].item() == 246
    assert "every unit is inactive" in rk.PlantFindings(log).next_year(
        rk.forecast_year(log), (0, 1)
    )
    other = rows_of(("U1", 20, 21)).assign(Unit="GT2")
    assert "Retired, but the row ends" in rk.read_outages(pd.concat([rows, other])).cautions[0]


def test_a_unit_that_is_inactive_throughout_is_left_out():
    rows = pd.concat([rows_of(("U1", 5, 6)), rows_of(("IR", 1, 0)).assign(Unit="GT2")])
    log = rk.read_outages(rows, "2024-01-02", "2024-02-01")
    assert (log.units, list(rk.rank_units(log).index)) == (("GT1",), ["GT1"])
    with pytest.raises(rk.DataError, match="inactive throughout"):
        rk.read_outages(rows, "2024-01-02", "2024-02-01", units="GT2")


@pytest.mark.parametrize("header", ["Event Contribution Code", "Beitrag"])
def test_a_contributing_cause_adds_nothing(header):
    rows = rows_of(
        ("D1", 1, 2, 50, 3620, 2), ("D1", 1, 2, 50, 5240, 1), more=f"% Derate,Cause,{header}"
    )
    log = rk.read_outages(rows)
    assert log.events[["subsystem", "derate"]].to_numpy().tolist() == [["5240", 0.5]]


@pytest.mark.parametrize(
    ("header", "cells"), [("Contribution", ["Contributed", "Primary"]), ("Is Primary", ["N", "Y"])]
)
def test_the_cause_may_be_marked_by_a_word_or_a_flag(header, cells):
    rows = rows_of(("D1", 1, 2, 50, 3620), ("D1", 1, 2, 50, 5240), more="% Derate,Cause")
    assert totals(rows.assign(**{header: cells}))["EFDH"] == 12


def test_contributing_rows_may_lack_dates_and_one_alone_keeps_its_hours():
    rows = rows_of(
        ("U1", 1, 2, 1, 1), ("U1", 0, 0, 1, 3), ("U1", 5, 6, 2, 2), more="Event No,Contribution"
    )
    assert totals(rows)[["failures", "FOH"]].tolist() == [2, 48]


def test_a_revision_replaces_its_event_in_that_unit_alone():
    rows = rows_of(("U1", 1, 5, 1, 0), ("U1", 1, 2, 1, 1), more="Event Number,Revision Code")
    assert totals(pd.concat([rows, rows[:1].assign(Unit="GT2")]))["FOH"] == 24 + 96


STAMPS = {"Type": ["U1", "PO", "U1"], "Start": [1050600, 3012024, 12311800]}
STAMPS |= {"End": [1051830, 3022400, 1010600], "Year": 2024}


@pytest.mark.parametrize("headers", [list(STAMPS), ["A", "B", "C", "D"]])
def test_times_without_a_year_survive_a_spreadsheet(headers):
    rows = pd.DataFrame(STAMPS).set_axis(headers, axis=1)[: 3 if "End" in headers else 2]
    log = rk.read_outages(rows)
    assert log.events["hours"].tolist() == pytest.approx([12.5, 27.6, 12][: len(rows)])
    assert rk.record_kind(rows) == "outages"


def test_times_without_any_year_are_a_question():
    with pytest.raises(rk.DataError, match="MMDDHHMM, and no one column gives their year"):
        rk.read_outages(pd.DataFrame(STAMPS).drop(columns="Year"))


def test_a_date_that_ends_in_its_year_is_no_time_of_day():
    rows = pd.DataFrame(STAMPS | {"Start": "01052024", "End": "01062024"})
    with pytest.raises(rk.DataError, match="not a date"):
        rk.read_outages(rows)


@pytest.mark.parametrize("line", ["07123301202400010U101050600", "07,123,301,2024,0001,0,U1"])
def test_records_as_filed_are_named_and_refused(file, line):
    with pytest.raises(rk.DataError, match="GADS records in the form that is filed"):
        rk.read_outages(file(f"{line}\n{line}\n"))


CAUSES = [("U1", 1, 2, 5070), ("U1", 3, 4, 360), ("U1", 5, 15, 9035), ("SF", 20, 21, 6005)]


@pytest.mark.parametrize("header", ["Cause Code", "System/Component Cause Code", "Column9"])
def test_cause_codes_get_their_system_and_part(header):
    failures = rk.read_outages(rows_of(*CAUSES, more=header)).forced_outages
    assert failures[["subsystem", "system", "part"]].to_numpy().tolist() == [
        ["5070", "gas turbine", "fuel, ignition and combustion"],
        ["360", "boiler or HRSG", "fuel supply"],
        ["9035", "external", "catastrophe"],
        ["6005", "boiler or HRSG", "tube leaks"],
    ]


def test_codes_of_other_logs_and_codes_of_other_schemes_stay_as_they_are():
    rows = rows_of(*CAUSES, more="Cause Code")
    for other in (rows.assign(**{"Event Type": "trip"}), rows.assign(**{"Cause Code": 2500})):
        log = rk.read_outages(other)
        assert "system" not in log.forced_outages
        assert log.within_control is log


def test_a_column_of_words_stays_the_subsystem_beside_the_codes():
    log = rk.read_outages(rows_of(*CAUSES, more="Cause Code").assign(Component=list("abca")))
    assert log.within_control.subsystems == ("a", "b")


@pytest.mark.parametrize(
    ("listed", "hours"),
    [(None, 72), ([], 312), ([5070], 288), ("0300-0400", 288), (["boiler or HRSG", "9035"], 24)],
)
def test_the_list_of_causes_outside_control_can_be_replaced(listed, hours):
    log = rk.read_outages(rows_of(*CAUSES, more="Cause Code"), **JANUARY, outside_control=listed)
    found = rk.performance_indices(log.within_control).iloc[0]
    assert found[["FOH", "SH", "AH", "starts"]].tolist() == [hours, 744 - 312, 744 - hours, 4]


def test_a_storm_that_follows_a_trip_leaves_the_trip_its_own_hours():
    log = rk.read_outages(rows_of(("U1", 1, 2, 5070), ("U1", 2, 20, 9035), more="Cause Code"))
    assert log.forced_outages["hours"].tolist() == [19 * 24]
    assert log.within_control.forced_outages["hours"].tolist() == [24]


def test_other_logs_name_such_causes_by_their_words():
    rows = [("forced", 1, 11, 40, "AMBIENT_DUE_TO_TEMP"), ("forced", 1, 2, 10, "PLANT_TROUBLE")]
    rows = rows_of(*rows, ("forced", 20, 21, 100, "TRANSMISSION_INDUCED"), more="% Derate,Cause")
    log = rk.read_outages(rows, outside_control=["ambient", "transmission", "flood"])
    found = rk.performance_indices(log.within_control).iloc[0]
    assert found[["failures", "EFDH"]].tolist() == pytest.approx([0, 2.4])
    assert [caution.kind for caution in log.cautions] == ["idle option"]


@pytest.mark.parametrize("listed", [{"a": 1}, [None], ["9040-9000"], [""], True])
def test_a_list_that_is_none_is_refused(listed):
    with pytest.raises(rk.DataError, match="outside_control must list"):
        rk.read_outages(rows_of(*CAUSES, more="Cause Code"), outside_control=listed)


def test_a_list_needs_causes():
    with pytest.raises(rk.DataError, match="no column gives them"):
        rk.read_outages(rows_of(("U1", 1, 2)), outside_control=["storm"])


def test_failed_starts_are_the_sf_events():
    rows = [("RS", 1, 2, 0), ("U1", 2, 3, 5070), ("SF", 3, 4, 5070), ("SF", 4, 5, 5070)]
    found = totals(rows_of(*rows, ("SF", 5, 6, 5130), more="Cause Code"))
    assert found[["failures", "starts", "failed_starts"]].tolist() == [1, 1, 2]


def test_a_derating_may_state_fewer_hours_than_it_lasts():
    rows = rows_of(("D1", 1, 11, 20, 48), ("U1", 20, 21, 100, 24), more="% Derate,Duration (h)")
    assert not rk.read_outages(rows).cautions


@pytest.mark.parametrize(
    ("spans", "days"),
    [
        ([(1, 3), (3, 6), (3, 8)], 10),  # two deratings, the first cut where the second begins
        ([(1, 3), (3, 8), (3, 6), (6, 8)], 7),  # one, of which a part stands twice
        ([(1, 4), (4, 9), (1, 6), (6, 9), (2, 9)], 15),
    ],
)
def test_equal_deratings_that_share_an_instant_are_told_from_copies(spans, days):
    rows = rows_of(*(("D1", *span, 20) for span in spans), more="% Derate")
    assert totals(rows)["EFDH"] == pytest.approx(0.2 * 24 * days)


def test_a_cut_does_not_join_two_deratings_that_leave_as_much():
    # 20 MW, then 30 more; the first ends, and a third takes its 20.
    rows = [("D1", 1, 3, 80), ("D1", 2, 6, 50), ("D1", 4, 6, 50), ("D1", 6, 9, 50)]
    found = totals(rows_of(*rows, more="NAC"), capacity=100)
    assert found["EFDH"] == pytest.approx(24 * (0.2 * 2 + 0.3 * 4 + 0.2 * 5))


def test_a_column_of_zeros_does_not_overrule_a_stated_size():
    rows = rows_of(("D1", 1, 11, 20, 0, 100), more="% Derate,NAC,NMC")
    assert totals(rows)["EFDH"] == pytest.approx(48)


def test_one_unit_may_be_net_and_another_gross():
    rows = [("D1", 1, 11, 80, 100, "", 110, ""), ("D1", 1, 11, "", 40, 40, 50, 45)]
    rows = rows_of(*rows, more="NAC,NMC,GAC,GMC,GDC").assign(Unit=["GT1", "GT2"])
    assert rk.performance_indices(rk.read_outages(rows))["EFDH"].tolist() == pytest.approx([48, 24])


@pytest.mark.parametrize(
    ("header", "cells", "role"),
    [("Summer rating", (90, 90), "dependable"), ("DD", "NY", "dominant")],
)
def test_a_column_that_may_change_the_sizes_is_a_caution(header, cells, role):
    rows = rows_of(("D1", 1, 3, 80, 100), ("D1", 2, 4, 50, 100), more="NAC,NMC")
    rows[header] = list(cells)
    (caution,) = rk.read_outages(rows).cautions
    assert f"{role!r}: {header!r}" in caution
    assert totals(rows, columns={role: header})["EFDH"] != totals(rows)["EFDH"]


def test_a_capacity_is_no_duration():
    rows = {"start": ["2024-01-01", "2024-01-10"], "end": ["2024-01-06", "2024-01-15"], "NMC": 100}
    assert totals(pd.DataFrame(rows))["FOH"] == 240


@pytest.mark.parametrize("words", [("MO", "NC"), ("PE", "RS"), ("ME", "PE")])
def test_states_and_crafts_are_no_kinds(words):
    rows = rows_of(("", 1, 2), ("", 5, 6)).drop(columns="Event Type").assign(UF=words)
    assert totals(rows.assign(Unit=["A", "B"]))["FOH"] == 48


def test_a_code_of_the_plants_own_leaves_it_a_gads_log():
    rows = rows_of(("D1", 1, 2, 30), ("D1", 1, 2, 20), ("FO", 5, 6, 100), more="% Derate")
    assert totals(rows)[["EFDH", "FOH"]].tolist() == pytest.approx([12, 24])


def test_database_headers_are_read():
    rows = rows_of(("D1", 1, 11, 80, 100), more="NET_AVL_CAP,NET_MAX_CAP")
    assert totals(rows.rename(columns={"Event Type": "EVT_TYP_CD"}))["EFDH"] == pytest.approx(48)


def test_contributions_are_no_second_site():
    rows = [("U1", day, day + 1, *own) for day in range(1, 25, 2) for own in ((5030, 1), (4520, 2))]
    log = rk.read_outages(rows_of(*rows, more="Cause Code,ECC"))
    assert (log.units, log.subsystems) == (("GT1",), ("5030",))


def test_an_extension_goes_with_the_row_that_it_touches():
    rows = rows_of(("D4", 1, 10, 50), ("PD", 2, 8, 10), ("DE", 10, 20, 50), more="% Derate")
    assert totals(rows)["EMDH"] == pytest.approx(0.5 * 19 * 24)


def test_a_code_is_one_with_and_without_its_zero():
    rows = rows_of(("U1", 1, 2, "0340"), ("U1", 5, 6, "340"), more="Cause Code")
    assert rk.read_outages(rows).subsystems == ("0340",)


def test_a_revision_that_is_no_number_and_an_end_in_the_next_year_are_cautions():
    rows = rows_of(("U1", 1, 5, 1, 0), ("U1", 1, 5, 1, "X"), more="Event Number,Revision Code")
    for source, kind in ((rows, "revision"), (pd.DataFrame(STAMPS), "start and end")):
        assert kind in [caution.kind for caution in rk.read_outages(source).cautions]


@pytest.mark.parametrize("year", [2024, 24])
def test_a_time_in_the_evening_is_no_year(year):
    rows = pd.DataFrame({"Start": [10112000], "End": [10122010], "Year": year})
    assert rk.read_outages(rows).events["start"].item() == pd.Timestamp("2024-10-11 20:00")


def test_a_given_capacity_covers_a_unit_with_no_row():
    start, end = ({"GT1": date, "GT2": date} for date in JANUARY.values())
    log = rk.read_outages(rows_of(("U1", 1, 2)), start, end, capacity=90)
    assert log.capacity == {"GT1": 90, "GT2": 90}


def test_a_plant_counts_a_unit_that_is_back_and_not_one_that_is_still_inactive():
    back, still = (rows_of(("U1", 1, 2), ("U1", 3, 4), ("MB", 5, last)) for last in (25, 0))
    found = [rk.forecast_plant(rk.forecast_year(rk.read_outages(r)), 1) for r in (back, still)]
    assert (found[0].availability > 0.5, found[1].availability) == (True, 0)
