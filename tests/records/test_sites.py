"""Which units share a site. Expected values are read off the names and columns."""

import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit.records.outages._log import unit_sites


def sites_of(cells, **options):
    rows = pd.concat([pd.DataFrame(cells)] * 3, ignore_index=True)
    starts = pd.date_range("2023-01-05 03:00", periods=len(rows), freq="9D")
    log = rk.read_outages(rows.assign(start=starts, hours=5, kind="forced"), **options)
    assert unit_sites(log.within_control).equals(unit_sites(log))
    return sorted(unit_sites(log))


@pytest.mark.parametrize(
    "names",
    [
        "GT1,GT2,ST1",
        "CTG1,CTG2,STG1,STG2",
        "Gas Turbine 1,Gas Turbine 2,Steam Turbine 1,Steam Turbine 2",
        "Block 1 GT1,Block 1 GT2,Block 2 GT1",
        "Alder GT1,Alder GT2,Alder ST1,Alder Steam Turbine",
        "Feed pump A,Feed pump B,Cooling pump A",
        "GT1,GT2,GT3,Black start 1,Black start 2",
        "10MBA01,10MBA02,20MBA01",
        "North,South,West",
    ],
)
def test_the_machines_of_one_plant_are_one_site(names):
    assert set(sites_of({"unit": names.split(",")})) == {""}


@pytest.mark.parametrize(
    ("names", "sites"),
    [
        ("VAIRES 1,VAIRES 2,ST ALBAN 1,BORT", "BORT,ST ALBAN,VAIRES,VAIRES"),
        ("ALDER_G1,ALDER_G2,BIRCH_G1", "ALDER,ALDER,BIRCH"),
        ("ALD GT1,ALD ST1,BIR GT1", "ALD,ALD,BIR"),
        ("Plant 1 Unit A,Plant 1 Unit B,Plant 2 Unit A", "Plant 1,Plant 1,Plant 2"),
    ],
)
def test_a_site_is_the_name_without_the_machine(names, sites):
    assert sites_of({"unit": names.split(",")}) == sites.split(",")


@pytest.mark.parametrize(
    "columns",
    [
        {"Station": ["Alder", "Alder", "Birch"], "Unit": ["GT1", "GT2", "GT1"]},
        {"Station": ["Alder", "Alder", "Birch"], "Unit": ["GT1", "GT2", "GT3"]},
        {"Utility code": 812, "Plant": ["Alder", "Alder", "Birch"], "Unit code": [301, 302, 303]},
        {"unit_eic": ["17W0A", "17W0B", "17W0C"], "unit_name": ["Alder 1", "Alder 2", "Birch 1"]},
    ],
)
def test_another_column_may_give_the_site(columns):
    assert sites_of(columns) == ["Alder", "Alder", "Birch"]


def test_the_user_can_say_that_there_is_one_plant():
    names = {"unit": ["Titan 1", "Titan 2", "Taurus 1"]}
    assert sites_of(names, columns={"site": None}) == ["", "", ""]
