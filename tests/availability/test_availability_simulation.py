"""The simulation against the solver, Markov chains, renewal-reward and cases worked by hand."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import integrate, linalg, stats

import reliability_kit as rk
from reliability_kit.availability.simulation import _draws, _run

LIFE = {"family": "weibull", "shape": 0.58, "scale": 1014.56}
REPAIR = {"family": "lognormal", "mu": 1.52, "sigma": 1.12}
NEVER = {"family": "exponential", "mean": 1e30}


def exponential(name, mttf=100.0, mttr=20.0, **options):
    laws = ({"family": "exponential", "mean": mean} for mean in (mttf, mttr))
    return rk.Block(name, *laws, **options)


def stopped(name, first, duration):
    """A block that never fails, and stops once."""
    return rk.Block(
        name, NEVER, 1, maintenance=rk.Maintenance(1e6, duration, by="calendar", first=first)
    )


def time_shares(rates, horizon):
    """The share of the horizon that a Markov chain spends in each state, from state 0."""
    size = 1 + max(max(pair) for pair in rates)
    generator = np.zeros((2 * size, 2 * size))
    for (source, target), rate in rates.items():
        generator[source, target] += rate
        generator[source, source] -= rate
    generator[:size, size:] = np.eye(size)
    return linalg.expm(generator * horizon)[0, size:] / horizon


def assert_agrees(result, expected):
    assert abs(result.mean - expected) < 3.5 * result.standard_error
    assert result.standard_error < 0.03 * (1 - expected)


def test_the_stream_is_splitmix64():
    # The first output of the published generator from seed 0.
    value = _draws.uniforms(0, np.array([0]), np.array([1]))[0]
    assert value == ((0xE220A8397B1DCDAF >> 12) + 0.5) / 2**52


def test_draws_are_uniform_and_unrelated_between_runs_and_cycles():
    u = _draws.uniforms(_draws.stream_key(0, "a", "life"), np.arange(20_000), np.arange(8)[:, None])
    assert stats.kstest(u.ravel(), "uniform").pvalue > 0.01
    for first, second in [(u[:, 1:], u[:, :-1]), (u[1:], u[:-1])]:
        cells = np.histogram2d(first.ravel(), second.ravel(), 20)[0]
        assert stats.chisquare(cells.ravel()).pvalue > 0.001


@pytest.mark.parametrize(
    "block",
    [
        rk.Block("turbine 1", LIFE, REPAIR),
        rk.Block("heavy", stats.weibull_min(0.4, scale=300), stats.lognorm(2.5, scale=7)),
        rk.Block("aged", stats.weibull_min(3, scale=6000), 100, delay=stats.expon(0, 50), age=5000),
        rk.Block("other", stats.uniform(100, 2000), stats.fisk(1.5, scale=10)),
    ],
    ids=lambda block: block.name,
)
def test_one_unit_agrees_with_the_solver(block):
    assert_agrees(rk.simulate_availability(block, runs=20_000), rk.solve_availability(block))


def test_three_of_four_turbines():
    plant = rk.k_out_of_n(3, [rk.Block(name, LIFE, REPAIR) for name in "ABCD"])
    assert_agrees(rk.simulate_availability(plant, runs=40_000), 0.999735)  # recomputed apart


def test_exponential_series():
    system = rk.series([exponential("a"), exponential("b", 300, 10)])
    rates = {(0, 1): 0.01, (2, 3): 0.01, (1, 0): 0.05, (3, 2): 0.05}
    rates |= {(0, 2): 1 / 300, (1, 3): 1 / 300, (2, 0): 0.1, (3, 1): 0.1}
    result, up = rk.simulate_availability(system, 500), time_shares(rates, 500)[0]
    assert_agrees(result, up)
    error = result.failure_counts.std() / 100
    assert result.failures == pytest.approx(up * 500 * (0.01 + 1 / 300), abs=3.5 * error)


def test_exponential_series_that_does_not_age_while_down():
    system = rk.series([exponential("a"), exponential("b", 300, 10)])
    rates = {(0, 1): 0.01, (1, 0): 0.05, (0, 2): 1 / 300, (2, 0): 0.1}
    result = rk.simulate_availability(system, 500, age_while_down=False)
    assert_agrees(result, time_shares(rates, 500)[0])


@pytest.mark.parametrize("k", [1, 2, 3])
def test_exponential_k_out_of_n(k):
    rates = {(j, j + 1): (3 - j) / 100 for j in range(3)} | {(j, j - 1): j / 20 for j in (1, 2, 3)}
    system = rk.k_out_of_n(k, [exponential(name) for name in "abc"])
    assert_agrees(rk.simulate_availability(system, 1000), time_shares(rates, 1000)[: 4 - k].sum())


@pytest.mark.parametrize(("k", "n", "p"), [(1, 2, 0.0), (1, 2, 0.2), (2, 3, 0.1), (1, 3, 0.5)])
def test_exponential_standby(k, n, p):
    rates = {(j, j - 1): j / 20 for j in range(1, n + 1)}  # the state is the number down
    for down in range(n):
        failing, waiting = min(k, n - down) / 100, max(n - down - k, 0)
        for refusals in range(waiting + 1):
            chance = p**refusals * (1 - p if refusals < waiting else 1)
            rates[down, down + 1 + refusals] = failing * chance
    system = rk.standby([exponential(f"pump {i}") for i in range(n)], k=k, fail_to_start=p)
    result = rk.simulate_availability(system, 1000, 5000)
    assert_agrees(result, time_shares(rates, 1000)[: n - k + 1].sum())


def test_a_standby_train_ages_only_on_duty():
    def train(name):
        return rk.series([rk.Block(f"{name} {part}", *laws) for part, laws in parts.items()])

    parts = {"pump": (stats.uniform(100, 1e-6), 1000), "motor": (stats.uniform(150, 1e-6), 1000)}
    result = rk.simulate_availability(rk.standby([train("A"), train("B")]), 400, 2)
    assert result.mean == pytest.approx(200 / 400)
    assert result.importance()["failures"].to_dict() == {
        "A pump": 1, "B pump": 1, "A motor": 0, "B motor": 0,
    }  # fmt: skip


def test_age_maintenance_follows_renewal_reward_in_the_long_run():
    life = stats.weibull_min(2.5, scale=1000)
    block = rk.Block("a", life, stats.expon(scale=40), delay=10, maintenance=rk.Maintenance(500, 8))
    up = integrate.quad(life.sf, 0, 500)[0]
    expected = up / (up + 50 * life.cdf(500) + 8 * life.sf(500))
    assert_agrees(rk.simulate_availability(block, 5e6, 50), expected)


def test_calendar_maintenance_stops_the_block_without_a_failure():
    block = rk.Block("a", NEVER, 1, maintenance=rk.Maintenance(100, 10, by="calendar", first=0))
    result = rk.simulate_availability(block, 1005, 2)
    assert (result.downtime, result.failures) == (pytest.approx(105), 0)


def test_calendar_maintenance_renews_and_is_skipped_during_a_repair():
    plan = rk.Maintenance(100, 10, by="calendar")
    outlasts = rk.Block("a", stats.uniform(101, 1), 50, maintenance=plan)
    assert rk.simulate_availability(outlasts, 1000, 5).failures == 0
    # Fails at 80, back at 130; the date 100 is skipped and the date 200 kept.
    fails = rk.Block("a", stats.uniform(80, 1e-9), 50, maintenance=plan)
    result = rk.simulate_availability(fails, 250, 2)
    assert (result.downtime, result.failures) == (pytest.approx(60), 1)


def test_repairing_one_block_leaves_the_other_clock_alone():
    often, once = (
        rk.Block("a", stats.uniform(100, 1e-9), 10),
        rk.Block("b", stats.uniform(250, 1e-9), 5),
    )
    system = rk.series([often, once])
    # b fails at hour 250 on the calendar, or at 270 if it rests through a's two repairs.
    assert rk.simulate_availability(system, 260, 2).downtime == pytest.approx(25)
    assert rk.simulate_availability(system, 272, 2, age_while_down=False).downtime == pytest.approx(
        22
    )


@pytest.mark.parametrize("by", ["age", "calendar"])
def test_both_engines_and_any_batch_size_give_the_same_runs(monkeypatch, by):
    plan = rk.Maintenance(700, stats.expon(scale=5), by=by)
    blocks = [rk.Block(name, LIFE, REPAIR, delay=2, maintenance=plan, age=300) for name in "ab"]
    at_once = rk.simulate_availability(rk.series(blocks), runs=300)
    stepped = rk.simulate_availability(rk.standby(blocks, k=2), runs=300)
    monkeypatch.setattr(_run, "_MOST_STOPS", 1000)
    batched = rk.simulate_availability(rk.series(blocks), runs=300)
    for other in (stepped, batched):
        assert other.samples == pytest.approx(at_once.samples, abs=1e-10)
        assert np.array_equal(other.failure_counts, at_once.failure_counts)
    assert rk.simulate_availability(rk.series(blocks), runs=300, seed=1).mean != at_once.mean


def test_shares_and_gains_worked_by_hand():
    # a and b overlap in hours 20-40, and c is down in 30-60: the system is down for 40 h.
    system = rk.series(
        [rk.parallel([stopped("a", 0, 40), stopped("b", 20, 50)]), stopped("c", 30, 30)]
    )
    table = rk.simulate_availability(system, 100, 2).importance()
    assert table["share"].to_dict() == pytest.approx({"c": 25 / 40, "a": 7.5 / 40, "b": 7.5 / 40})
    assert table["gain"].to_dict() == pytest.approx({"c": 0.2, "a": 0.1, "b": 0.1})
    assert table["downtime"].to_dict() == pytest.approx({"c": 30, "a": 40, "b": 50})


@pytest.mark.parametrize("group", [rk.k_out_of_n, lambda k, members: rk.standby(members, k=k)])
def test_the_gain_is_what_a_perfect_block_wins(group):
    def plant(perfect=None):
        a, b, c, d = (exponential(name, 1e30 if name == perfect else 100) for name in "abcd")
        return rk.simulate_availability(rk.series([group(2, [a, b, c]), d]), 500, 300)

    result = plant()
    expected = {name: plant(name).mean - result.mean for name in "abcd"}
    assert result.importance()["gain"].to_dict() == pytest.approx(expected, abs=1e-9)


def test_spread_and_target_for_a_block_that_fails_at_most_once():
    # Availability is the life over the horizon, so it is uniform.
    result = rk.simulate_availability(rk.Block("a", stats.uniform(0, 100), 1000), 100, 40_000)
    assert tuple(result.spread()) == pytest.approx((0.05, 0.95), abs=0.004)
    assert result.chance_below(0.3) == pytest.approx(0.3, abs=0.008)
    assert result.standard_error == pytest.approx(1 / math.sqrt(12 * 40_000), rel=0.01)
    with pytest.raises(rk.DataError, match=r"For 97%, write 0\.97"):
        result.chance_below(97)


def test_scenarios_share_their_luck():
    before, after = (rk.Block("a", LIFE, REPAIR, delay=hours) for hours in (2, 0))
    table = rk.compare_scenarios({"now": before, "same": before, "quicker": after})
    assert table.loc["same", ["difference", "lower", "upper"]].tolist() == [0, 0, 0]
    truth = rk.solve_availability(after) - rk.solve_availability(before)
    difference, lower, upper = table.loc["quicker", ["difference", "lower", "upper"]]
    assert difference == pytest.approx(truth, abs=upper - lower)
    assert upper - lower < rk.simulate_availability(before).standard_error


def test_memory_is_bounded_at_a_million_runs():
    tracemalloc.start()
    try:
        rk.simulate_availability(rk.Block("a", LIFE, REPAIR), runs=1_000_000)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 40e6  # the results take 12 MB; all 6.5 million stops at once would take 160


def test_notes_say_when_runs_are_too_few_or_maintenance_is_futile():
    rare = rk.simulate_availability(rk.parallel([exponential(n, 1e6, 1) for n in "ab"]), runs=100)
    assert "down in 0 runs" in rare.notes[0]
    assert rare.importance()["share"].tolist() == [0, 0]
    futile = rk.Block("a", LIFE, REPAIR, maintenance=rk.Maintenance(500, 5))
    assert "prevents no failure" in rk.simulate_availability(futile, runs=200).notes[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rk.k_out_of_n(3, [exponential("a")]), "k is 3, but the group has only 1"),
        (lambda: rk.series([exponential("a"), exponential("a")]), "'a' stands 2 times"),
        (lambda: rk.series([]), "at least one member"),
        (lambda: rk.series(["a"]), "Give a Block"),
        (lambda: rk.standby([exponential("a")], fail_to_start=2), "fail_to_start"),
        (lambda: rk.Maintenance(100, 5, by="date"), "by must be one of"),
        (lambda: exponential("a", age=1e6), "cannot have run"),
        (lambda: rk.simulate_availability(exponential("a"), runs=1), "runs must be"),
        (lambda: rk.simulate_availability(exponential("a", 1e-6, 1e-6)), "are in hours"),
        (lambda: rk.compare_scenarios({"only": exponential("a")}), "two or more"),
    ],
)
def test_wrong_input_is_explained(call, message):
    with pytest.raises(rk.DataError, match=message):
        call()


@pytest.mark.parametrize("fail_to_start", [0, 1])
def test_a_spare_that_fails_to_start_at_a_planned_changeover_is_a_failure(fail_to_start):
    pair = rk.standby([stopped("A", 10, 5), rk.Block("B", NEVER, 2)], fail_to_start=fail_to_start)
    result = rk.simulate_availability(pair, horizon=100, runs=10)
    # By hand: A stops at hour 10, and a B that fails to start is back two hours later.
    assert (result.failures, result.downtime) == pytest.approx((fail_to_start, 2 * fail_to_start))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rk.simulate_availability(exponential("A"), runs=10**12), "or fewer"),
        (lambda: rk.Block("A", stats.expon(scale=[1, 2]), 1), "one number"),
        (lambda: rk.Block("A", stats.expon(scale=np.inf), 1), "outside their range"),
    ],
)
def test_what_cannot_be_simulated_is_refused(call, message):
    with pytest.raises(rk.DataError, match=message):
        call()


def test_maintenance_that_falls_due_together_is_one_stop():
    # Each block has its own crew: one stop of 240 h, as when the blocks age independently.
    machine = rk.series(
        [rk.Block(n, NEVER, 1, maintenance=rk.Maintenance(8000, 240)) for n in "abc"]
    )
    assert rk.simulate_availability(machine, runs=10, age_while_down=False).downtime == (
        pytest.approx(240)
    )


def test_clocks_that_pause_at_random_still_fall_due_together():
    # At 4,000 running hours a stops for 100 h; at 8,000 both do. Trips only shift these.
    a = rk.Block("a", NEVER, 1, maintenance=rk.Maintenance(4000, 100))
    b = rk.Block("b", NEVER, 1, maintenance=rk.Maintenance(8000, 100))
    trips = rk.Block("trips", {"family": "exponential", "mean": 300}, 0.001)
    found = rk.simulate_availability(rk.series([a, b, trips]), runs=200, age_while_down=False)
    assert 8760 * (1 - found.samples) == pytest.approx(200 + 0.001 * found.failure_counts)


def test_a_spare_is_not_started_as_its_own_maintenance_falls_due():
    plan = rk.Maintenance(4380, 100, by="calendar", first=1000)
    pumps = rk.standby([rk.Block(n, NEVER, 8, maintenance=plan) for n in "ab"], fail_to_start=0.5)
    found = rk.simulate_availability(pumps, runs=200)
    assert (found.failures, found.downtime) == pytest.approx((0, 200))  # two dates of 100 h
