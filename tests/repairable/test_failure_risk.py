import numpy as np
import pytest

import reliability_kit as rk

COSTS = rk.FailureCosts(
    repair=100,
    lost_power=40,
    sale_price=0.5,
    bought_power=10,
    purchase_price=3,
    maximum_demand=20,
    demand_charge=7,
)


def test_cost_items_by_hand():
    assert COSTS.items(downtime=2).tolist() == [100, 40, 60, 140]
    assert COSTS.per_failure(2) == 340


def test_a_fixed_cost_scales_the_forecast(gdc):
    outlook = rk.failure_outlook(gdc, 3276)
    cost = rk.yearly_cost(outlook, rk.FailureCosts(repair=1000), runs=50_000)
    assert cost.mean == pytest.approx(1000 * outlook.expected)
    assert cost.p90 == pytest.approx(1000 * outlook.interval(0.8).upper, abs=1000)
    assert cost.sensitivity.index[0] == "number of failures"


@pytest.mark.parametrize("horizon", [3276, 327_600], ids=["fresh draws", "reused draws"])
def test_total_downtime_has_the_moments_of_a_compound_sum(gdc, rng, horizon):
    """N lengths have the variance N var, and the error of their mean adds N² var / n."""
    durations, outlook = rng.lognormal(2, 0.7, 4000), rk.failure_outlook(gdc, horizon)
    cost = rk.yearly_cost(outlook, COSTS, durations, runs=40_000)
    counts, mean = outlook.draws(40_000)["unit"].to_numpy(), durations.mean()
    variance = np.mean(counts * durations.var() + counts**2 * durations.var() / 4000)
    assert np.mean((cost.downtime - counts * mean) ** 2) == pytest.approx(variance, rel=0.1)
    assert cost.samples == pytest.approx(240 * counts + 50 * cost.downtime)
    assert cost.samples.mean() == pytest.approx(cost.mean, rel=0.02)


def test_a_short_record_leaves_room_for_longer_outages_and_one_number_does_not(gdc):
    outlook = rk.failure_outlook(gdc, 3276)
    counts = outlook.draws()["unit"].to_numpy()
    short, fixed = (rk.yearly_cost(outlook, COSTS, given) for given in ([2, 5, 9], 9))
    assert np.mean(short.downtime > 9 * counts) > 0.2
    assert "against 5.33 h in the 3 on record" in short.notes[0]
    assert fixed.downtime == pytest.approx(9 * counts)


def test_a_few_uneven_downtimes_matter_more_than_a_well_known_count():
    outlook = rk.failure_outlook(rk.FailureHistory(np.arange(1, 900), end=900), 900)
    table = rk.yearly_cost(outlook, COSTS, [1, 2, 3, 200]).sensitivity
    assert table.index[0] == "mean downtime"
    assert table.loc["repair", "swing"] == pytest.approx(0.4 * 100 * outlook.expected)


def test_missing_inputs_are_named(gdc):
    outlook = rk.failure_outlook(gdc)
    with pytest.raises(rk.DataError, match="both lost_power and sale_price"):
        rk.FailureCosts(lost_power=4000)
    with pytest.raises(rk.DataError, match="repair must be 0 or more"):
        rk.FailureCosts(repair=-1)
    with pytest.raises(rk.DataError, match="need downtime"):
        rk.yearly_cost(outlook, COSTS)
    with pytest.raises(rk.DataError, match="Every cost is 0"):
        rk.yearly_cost(outlook, rk.FailureCosts())
