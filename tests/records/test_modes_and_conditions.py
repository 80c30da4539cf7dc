"""Failure modes found by content, and columns kept as conditions. Answers are read off the rows."""

import pandas as pd
import pytest

import reliability_kit as rk

HOURS = [100, 210, 300, 420, 500, 610, 700, 820, 900]
STATUS, DAMAGE, CODES = list("FFFFFFSSS"), ["wear", "crack"] * 3, ["alpha", "beta"] * 3


def table(**columns):
    return pd.DataFrame({"hours": HOURS} | {h.replace("_", " "): v for h, v in columns.items()})


@pytest.mark.parametrize(
    ("columns", "modes"),
    [
        ({"status": STATUS, "xq": DAMAGE + ["n/a"] * 3}, DAMAGE),
        ({"status": STATUS, "xq": CODES + [""] * 3}, CODES),
        ({"status": STATUS, "Root_cause": [*CODES, "alpha", "", ""]}, CODES),
        ({"status": STATUS, "component": CODES + [""] * 3}, CODES),
        ({"status": STATUS, "failure_code": [1, 2] * 3 + [0] * 3}, ["1", "2"] * 3),
        ({"status": DAMAGE + ["running"] * 3}, DAMAGE),
        ({"Befund": ["Riss", "Korrosion"] * 3 + ["in Betrieb"] * 3}, ["Riss", "Korrosion"] * 3),
        ({"mode": CODES + ["Suspended"] * 3}, CODES),
        ({"status": STATUS, "cause": ["", *DAMAGE[1:], "", "", ""]}, ["unspecified", *DAMAGE[1:]]),
    ],
)
def test_modes_are_found_under_any_header(columns, modes):
    lives = rk.read_lives(table(**columns))
    assert (list(lives.modes), lives.suspensions.tolist()) == (modes, HOURS[6:])


@pytest.mark.parametrize(
    "columns",
    [
        {"status": STATUS, "mode": ["base", "peak"] * 4 + ["base"]},
        {"mode": ["base", "peak"] * 4 + ["base"]},
        {"status": STATUS, "xq": CODES + CODES[:3]},
        {"status": STATUS, "Technician": CODES + [""] * 3},
        {"status": STATUS, "Action": ["replaced", "repaired"] * 3 + [""] * 3},
        {"component": ["fuel valve", "oil pump"] * 4 + ["oil pump"]},
        {"status": ["failed", "F"] * 3 + ["running"] * 3},
    ],
)
def test_groups_and_remarks_are_no_modes(columns):
    assert rk.read_lives(table(**columns)).modes == ()


def test_a_guess_from_the_pattern_alone_is_a_caution_that_columns_settles():
    rows = table(status=STATUS, xq=CODES + [""] * 3)
    assert [caution.kind for caution in rk.read_lives(rows).cautions] == ["mode"]
    assert rk.read_lives(rows, columns={"mode": None}).modes == ()
    assert rk.read_lives(rows, columns={"mode": "xq"}).cautions == ()
    assert rk.inspect_file(rows).columns.loc["xq", "role"] == "mode"


@pytest.mark.parametrize("word", ["none", "-", "Scheduled removal", "No fault found"])
def test_a_mode_that_may_be_no_failure_is_asked_about_or_pointed_to(word):
    rows = table(Failure_mode=DAMAGE + [word] * 3)
    if word == "Scheduled removal":
        with pytest.raises(rk.DataError, match="may mean that the part has not failed"):
            rk.read_lives(rows)
    else:
        assert f"kinds={{{word!r}: 'suspension'}}" in rk.read_lives(rows).cautions[0]
    lives = rk.read_lives(rows, columns={"event": "Failure mode"}, kinds={word: "suspension"})
    assert (list(lives.modes), lives.suspensions.tolist()) == (DAMAGE, HOURS[6:])


@pytest.mark.parametrize(
    "words",
    [[*DAMAGE, "running", "upgrade", "no crack"], ["failed", "worn", "cracked"] * 2 + ["ok"] * 3],
)
def test_a_status_that_is_not_plainly_damage_is_asked_about(words):
    with pytest.raises(rk.DataError, match="is no known event"):
        rk.read_lives(table(status=words))


@pytest.mark.parametrize(
    "word", ["No start", "does not close", "No. 1 bearing", "planetary gear", "overhaul error"]
)
def test_a_failure_is_no_suspension_for_a_word_in_its_name(word):
    lives = rk.read_lives(table(Failure_mode=DAMAGE + [word] * 3))
    assert (lives.n_failures, lives.cautions) == (9, ())


@pytest.mark.parametrize("words", [["base", "peak", "base"], ["no start", "flame out", "leak"]])
def test_a_condition_that_is_no_outcome_is_not_asked_about(words):
    assert rk.read_lives(table(Condition=words * 3)).n_failures == 9


@pytest.mark.parametrize(
    ("other", "cautions"), [("Lead time", 0), ("Downtime", 0), ("Run time", 1)]
)
def test_an_age_beside_a_longer_time_is_still_the_life(other, cautions):
    rows = pd.DataFrame({"Age": HOURS, "status": STATUS, other: [3 * h + 7 for h in HOURS]})
    lives = rk.read_lives(rows)
    assert (lives.failures.tolist(), len(lives.cautions)) == (HOURS[:6], cautions)


def test_other_repairs_are_no_suspensions():
    rows = pd.DataFrame({"repair time": HOURS, "cause": DAMAGE + ["Scheduled"] * 3})
    assert rk.read_lives(rows, durations="repair").n_failures == 9
    lives = rk.read_lives(rows, durations="repair", subsystem="wear")
    assert (lives.failures.tolist(), lives.n) == ([100, 300, 500], 3)


def test_a_mode_is_no_condition():
    lives = rk.read_lives(table(status=STATUS, cause=DAMAGE + ["-"] * 3), conditions="cause")
    assert lives.cautions[0].kind == "outcome"


@pytest.mark.parametrize("header", ["failure_mode", "component", "mode"])
def test_choosing_a_mode_keeps_the_others_as_suspensions(header):
    lives = rk.read_lives(table(status=STATUS, **{header: DAMAGE + [""] * 3}), subsystem="Wear")
    assert lives.failures.tolist() == [100, 300, 500]
    assert sorted(lives.suspensions) == [210, 420, 610, 700, 820, 900]


def test_causes_joins_modes_by_their_words():
    words = ["seal worn", "crack", "Seal leak", "crack", "seal torn", "crack", "", "", ""]
    lives = rk.read_lives(table(status=STATUS, failure_mode=words), causes={"seal": ["seal"]})
    assert lives.modes == ("seal", "crack") * 3


def test_conditions_and_modes_stay_with_their_rows(tmp_path):
    path = tmp_path / "lives.csv"
    path.write_text(
        "lower;upper;count;Load (MW);Vendor;cause\n"
        "50;;2;1,5;B;\n10;20;1;2,5;a;wear\n30;30;0;9;A;leak\n40;40;3;3,5;A;crack\n"
    )
    lives = rk.read_lives(path, conditions=["load", "vendor"])
    assert lives.to_frame()["lower"].tolist() == [40, 50, 10]
    assert lives.conditions.to_numpy().tolist() == [[3.5, "A"], [1.5, "B"], [2.5, "A"]]
    assert lives.modes == ("crack", "wear")
    own = lives.for_mode("crack").split("vendor")["A"]
    assert (own.n_failures, own.suspensions.tolist()) == (3, [15])


def test_a_rising_life_beside_a_load_is_no_trend():
    lives = rk.read_lives(table(load=[9, 8, 8, 7, 5, 6, 4, 4, 3]), conditions="load")
    assert lives.failures.tolist() == HOURS


@pytest.mark.parametrize(
    ("columns", "condition", "message"),
    [
        ({"heat": range(3, 21, 2)}, "hours", "seems to give the life"),
        ({"status": STATUS}, "status", "seems to give the event"),
        ({"heat": [1, 5, 3, 4, 9, 6, 7, 8, "hot"]}, "heat", "row 9, column 'heat'"),
        ({"heat": range(3, 21, 2)}, "haet", "Did you mean 'heat'"),
    ],
)
def test_a_column_that_cannot_be_a_condition_is_refused(columns, condition, message):
    with pytest.raises(rk.DataError, match=message):
        rk.read_lives(table(**columns), conditions=condition)


def test_no_column_becomes_the_life_by_mere_elimination():
    rows = {"engine no": range(9), "loco": [91, 95, 93] * 3, "batch": [1, 2, 2] * 3, "day2": HOURS}
    with pytest.raises(rk.DataError, match="The lives could be in"):
        rk.read_lives(pd.DataFrame(rows | {"status": STATUS}), conditions="batch")
    rows = {"futime": HOURS, "age": [61, 55, 70] * 3, "status": STATUS}
    with pytest.raises(rk.DataError, match="could be in 'age' or in 'futime'"):
        rk.read_lives(pd.DataFrame(rows))


def test_a_few_blank_conditions_are_left_out_and_many_refused():
    lives = rk.read_lives(table(status=STATUS, vendor=["", *"ABABABAB"]), conditions="vendor")
    groups = lives.split("vendor")
    assert [own.n for own in groups.values()] == [4, 4]
    assert groups["A"].cautions[0].kind == "no condition"
    lives = rk.read_lives(table(status=STATUS, vendor=CODES + [""] * 3), conditions="vendor")
    with pytest.raises(rk.DataError, match="0 failures and 3 suspensions have no value"):
        lives.split("vendor")


def test_modes_and_conditions_must_fit_the_rows():
    with pytest.raises(rk.DataError, match="modes needs 2 names"):
        rk.Lives([1, 2], [3], modes=["a", "b", "c"])
    with pytest.raises(rk.DataError, match="conditions needs 3 rows"):
        rk.Lives([1, 2], [3], conditions={"x": [1, 2]})


@pytest.mark.parametrize("header", ["mode", "failure_mode"])
def test_long_phrases_from_a_list_are_modes_but_remarks_are_not(header):
    phrases = [f"{word} of the first stage blade at its trailing edge, hot side" for word in DAMAGE]
    lives = rk.read_lives(table(status=STATUS, **{header: phrases + [""] * 3}))
    assert list(lives.modes) == phrases
    remarks = [f"{phrase}, order {n}" for n, phrase in enumerate(phrases)]
    assert not rk.read_lives(table(status=STATUS, **{header: remarks + [""] * 3})).modes
