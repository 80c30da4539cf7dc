"""The report on repair and risk (notebook 03), section by section."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import plots
from .._errors import DataError
from .._words import number, plural, rough, span
from ..decisions import FailureCosts, YearlyCost
from ..records import FailureHistory
from ..repairable import Backtest, FailureOutlook, KijimaFit, ModelComparison
from ._repair_paper import show_readings, show_verdict
from ._repairable_inputs import Record, RunningYear, cost_items
from ._shared import FIT_LABELS, Report, estimates, failures

Free = Sequence[KijimaFit] | None  # the best q of each Kijima type
Fixed = Mapping[str, KijimaFit] | None  # by the name of the repair

_BASES = {
    "given": "as given",
    "example": "the length of the paper's one-year record",
    "outages": "the average in the log",
    "trend": "as in the trend; set hours_per_year if it has long gaps",
    "assumed": "assumed; set hours_per_year if the unit runs less",
}
_MOST_TEETH = 30
_MOST_YEARS = 100
_UNTOLD = 0.9  # a range of q wider than this says nothing about repairs


class RepairReport(Report):
    """The sentences, tables and figures of notebook 03. None stands for a step left out."""

    def check_parameters(self, record: Record) -> None:
        """Refuse a record or a setting that models of repair cannot use."""
        if not isinstance(record, FailureHistory):
            raise DataError(
                "Models of repair need the age at each failure. For counts per interval, run "
                "notebook 01."
            )
        years, q = self._given["years"], self._given["imperfect_q"]
        if not 1 <= years <= _MOST_YEARS:
            raise DataError(f"years must be from 1 to {_MOST_YEARS}, not {years}.")
        if not 0 <= q <= 1:
            raise DataError(f"imperfect_q must be from 0 to 1, not {q:g}.")
        self._check_causes()

    def failures(self, history: FailureHistory, year: RunningYear) -> None:
        """Say what the record holds, and draw it."""
        self._study.record(failures=history.n_failures, hours_per_year=year.mean)
        self._study.say(
            f"The record holds {plural(history.n_failures, 'failure')} of "
            f"{plural(len(history.units), 'unit')} in {number(history.exposure)} {history.clock} "
            f"hours. A year is {number(year.mean)} such hours ({_BASES[year.basis]})."
        )
        self._study.figure(plots.failure_events(history), "The failures on record, against age")
        self._study.table(
            "failure_ages",
            history.to_frame(),
            "The failures",
            labels={"age": "Age (h)", "gap": "Time since the last (h)"},
            rows=12 if len(history.units) == 1 else 0,
            columns=["failure", "gap", "age"],
        )

    # What a repair does

    def virtual_ages(
        self, history: FailureHistory, ages: Mapping[str, Mapping[str, NDArray[np.float64]]]
    ) -> None:
        """Draw the `virtual_ages` that each kind of repair gives the unit that failed most."""
        unit = _busiest(history)
        gaps = history.gaps(unit)[:_MOST_TEETH]
        if len(gaps) < 2:
            return
        after = {self._titles[name]: by_unit[unit][: len(gaps)] for name, by_unit in ages.items()}
        teeth = {title: np.column_stack([v, v + gaps]).ravel() for title, v in after.items()}
        paths = pd.DataFrame(teeth, index=np.r_[0, np.cumsum(gaps)].repeat(2)[1:-1])
        self._study.figure(
            plots.virtual_age_paths(paths, name=unit if len(history.units) > 1 else ""),
            "Virtual age against age for three values of q",
        )

    def fits(self, free: Free, fixed: Fixed) -> None:
        """Show the estimates of every fit."""
        fits = {f"Kijima {'I' * fit.kind}, best q": fit for fit in free or ()}
        fits |= {self._titles[name]: fit for name, fit in (fixed or {}).items()}
        if not fits:
            return
        table = pd.DataFrame(map(estimates, fits.values()), pd.Index(fits, name="model"))
        # With q = 1 a fit also uses the time to each first failure, which the others may not.
        counts = [fit.n_failures for fit in fits.values()]
        table["log_likelihood"] = table["log_likelihood"].where(np.equal(counts, min(counts)))
        formats = {"beta": ".4f", "lam": ".4g", "q": ".3g", "log_likelihood": ".3f"}
        caption = "The fitted models"
        self._study.table("kijima_fits", table, caption, formats=formats, labels=FIT_LABELS)
        self._study.notes(_notes(free, fixed))

    def repair_effect(self, free: Free) -> None:
        """Say what the data tell about q."""
        study, level = self._study, self._level
        if not free:
            study.finding(
                "These data cannot tell what a repair does: q could not be estimated from them."
            )
            return
        best = _best(free)
        q_bounds, beta_bounds = best.interval("q", level), best.interval("beta", level)
        study.record(q=best.q, q_interval=q_bounds, beta=best.beta, beta_interval=beta_bounds)
        study.record(lam=best.lam, kijima_type=best.kind)
        study.figure(
            plots.kijima_profile(free, level=level),
            "Profile log-likelihood of q for Kijima I and II",
        )
        study.finding(best.repair_summary(level))
        moot = " That includes 1, at which age does not matter and so neither does q."
        study.say(
            f"In this Kijima {'I' * best.kind} fit β is {number(best.beta)} "
            f"({self._range} {span(beta_bounds)}).{moot if 1 in beta_bounds else ''}"
        )

    def models(self, comparison: ModelComparison | None, free: Free, fixed: Fixed) -> None:
        """Show the comparison of models, with the caveats that the fits have not yet given."""
        if comparison is None:
            return
        self._models_table(comparison)
        self._study.finding(comparison.advice)
        shown = _notes(free, fixed)
        for caveat in comparison.notes:
            if caveat not in shown:
                self._study.warn(caveat)

    # Failures to come

    def expected_failures(
        self, history: FailureHistory, year: RunningYear, curves: pd.DataFrame | None
    ) -> None:
        """Show `curves`: the failures expected of each kind of repair, against years from new."""
        study = self._study
        if curves is None:
            study.say("There are no curves for this record; the cautions above say why.")
            return
        on_record = max(history.end.values()) / year.mean
        study.figure(
            plots.expected_failure_curves(curves.rename(columns=self._titles), watched=on_record),
            "Expected failures against years for three values of q",
        )
        study.table(
            "expected_by_year",
            _year_ends(curves),
            "One unit's expected failures by the end of each year",
            formats=dict.fromkeys(curves, lambda x: f"{x:,.{int(x < 100)}f}"),
            labels=self._titles,
        )
        if curves.index[-1] > on_record:
            study.say(
                f"The record ends at year {number(on_record, 2)} of these curves, and the rest is "
                "extrapolation. Plan on the forecast below."
            )
        if not history.from_new:
            study.say(
                "The age of these units is not known, so here the start of the window stands for "
                "new."
            )

    def from_today(self, history: FailureHistory, year: RunningYear, free: Free) -> None:
        """Say what the best fit, taken for the truth, expects of the unit that failed most."""
        if not free or year.withheld:
            return
        best, unit = _best(free), _busiest(history)
        with self._study.attempt("The forecast from today's virtual age"):
            due = best.expected_failures(year.hours[unit], from_today=True, unit=unit)
            age = best.virtual_ages[unit]
            self._study.record(virtual_age=age, kijima_next_year=due)
            who = "the unit" if len(history.units) == 1 else f"{unit}, which failed most,"
            self._study.say(
                f"Taken at its word, the best Kijima fit gives {who} a virtual age of "
                f"{number(age)} h today, and {plural(round(due, 1), 'failure')} next year."
            )

    def next_year(
        self, history: FailureHistory, year: RunningYear, outlook: FailureOutlook | None
    ) -> None:
        """State the forecast."""
        if outlook is None:
            self._no_forecast(year.hours, "expected_failures_interval")
            if year.withheld:
                self._study.finding(year.withheld)
            return
        basis = f"A year is {number(year.mean)} {history.clock} hours ({_BASES[year.basis]})."
        self._forecast(outlook, basis, year.share, rows=10 if len(history.units) > 1 else 0)
        self._study.notes(outlook.notes)

    def backtest(self, backtest: Backtest | None) -> None:
        """Say whether a forecast from the earlier part of the record came true."""
        if backtest is not None:
            self._backtest_table(backtest)
            self._study.say(backtest.summary)

    # Money

    def cost(
        self, outlook: FailureOutlook | None, costs: FailureCosts | None, cost: YearlyCost | None
    ) -> None:
        """State next year's `cost`, which was made from `outlook` and `costs`."""
        study, currency = self._study, self._currency
        if costs is None:
            study.finding(
                "No costs were given. Set cost_per_failure, or the items: repair_cost, lost_power "
                "and sale_price, bought_power and purchase_price, maximum_demand and demand_charge."
            )
        elif outlook is None:
            study.record(yearly_cost_mean=None, yearly_cost_p50=None, yearly_cost_p90=None)
        if cost is None or outlook is None:
            return
        each = cost.mean / outlook.expected
        study.record(
            cost_per_failure=each,
            yearly_cost_mean=cost.mean,
            yearly_cost_p50=cost.p50,
            yearly_cost_p90=cost.p90,
        )
        study.finding(
            f"At {f'{number(each)} {currency}'.strip()} a failure, next year's failures cost "
            f"{self._money(cost.mean)} on average. The cost stays within {self._money(cost.p50)} "
            f"in half of all years (P50), and within {self._money(cost.p90)} in nine of ten (P90). "
            f"The input that moves it most is the {cost.sensitivity.index[0]}."
        )
        study.figure(
            plots.cost_distribution(cost, currency=currency),
            "The chance that a year costs more than each amount",
        )
        study.figure(
            plots.cost_sensitivity(cost, currency=currency),
            "How far each input moves the yearly cost",
        )
        study.table("cost_sensitivity", cost.sensitivity, "What moves the yearly cost", rows=0)
        if cost_items(study):
            split = {"per_failure": cost.items / outlook.expected, "per_year": cost.items}
            caption, formats = f"Mean cost by item {currency}".strip(), dict.fromkeys(split, ",.0f")
            study.table("cost_items", pd.DataFrame(split), caption, formats=formats)
        study.notes(cost.notes)

    def risk(
        self, curves: pd.DataFrame | None, outlook: FailureOutlook | None, cost: YearlyCost | None
    ) -> None:
        """Show the expected failures of each year's end at the mean cost of a failure."""
        if curves is None or cost is None or outlook is None:
            return
        currency = self._currency and f" ({self._currency})"
        self._study.table(
            "risk_by_year",
            _year_ends(curves) * (cost.mean / outlook.expected),
            f"Risk by eq. 12: one unit's expected cost by the end of each year{currency}",
            formats=dict.fromkeys(curves, partial(rough, digits=3)),
            labels=self._titles,
        )

    def advice(self, free: Free, outlook: FailureOutlook | None, cost: YearlyCost | None) -> None:
        """Say what to budget, and whether the record is ground for changing the repairs."""
        if cost is not None:
            self._study.say(
                f"Budget {self._money(cost.mean)} for next year's failures, and be able to meet "
                f"{self._money(cost.p90)}."
            )
        elif outlook is not None:
            self._study.say(
                f"Plan for {failures(outlook.expected)} next year, and be able to cope with "
                f"{number(outlook.interval(self._level).upper)}."
            )
        lower, upper = _best(free).interval("q", self._level) if free else (0, 1)
        self._study.say(
            "Do not change the way you repair on the strength of this record. Log what each repair "
            "did, pool like units, and run the notebook again when there are several dozen "
            "failures."
            if upper - lower > _UNTOLD
            else "The estimate of q describes the repairs that were made. Before changing them, "
            "try the new way on some units and compare the two records."
        )

    # The paper's own case: these show nothing in a run on other inputs.

    def paper_tables(
        self,
        readings: Mapping[str, FailureHistory],
        cases: Mapping[str, float],
        assumed_items: pd.Series,
    ) -> None:
        """Show the fits at the q of `cases` for both `readings`; keep the assumed cost items."""
        if self._study.is_paper:
            caption = "One failure at the assumed values (MYR)"
            self._study.table("assumed_cost_items", assumed_items, caption, rows=0)
            show_readings(self._study, readings, cases)

    def paper_verdict(
        self, record: FailureHistory, fits: Mapping[str, KijimaFit], six_years: float
    ) -> None:
        """Weigh the paper's advice, from its `fits` and the hours that make `six_years`."""
        if self._study.is_paper:
            show_verdict(self._study, record, fits, six_years)

    @property
    def _titles(self) -> dict[str, str]:
        repairs = {"perfect": 0, "imperfect": self._given["imperfect_q"], "minimal": 1}
        return {name: f"{name.capitalize()} (q = {q:g})" for name, q in repairs.items()}

    @property
    def _currency(self) -> str:
        unpriced = self._given["cost_per_failure"] is None and not cost_items(self._study)
        return "MYR" if self._study.own_data and unpriced else self._given["currency"] or ""

    def _money(self, amount: float) -> str:
        return f"{rough(amount, 3)} {self._currency}".strip()


def _best(free: Iterable[KijimaFit]) -> KijimaFit:
    # Rounded, so that type I wins where the two types are one model.
    return max(free, key=lambda fit: round(fit.log_likelihood, 6))


def _busiest(history: FailureHistory) -> str:
    return max(history.units, key=lambda unit: len(history.ages[unit]))


def _notes(free: Free, fixed: Fixed) -> list[str]:
    fits = [*(free or ()), *(fixed or {}).values()]
    return list(dict.fromkeys(note for fit in fits for note in fit.notes))


def _year_ends(curves: pd.DataFrame) -> pd.DataFrame:
    years = curves.index.to_numpy()
    ends = np.isclose(years, years.round()) & (years > 0)
    return curves[ends].set_axis(pd.Index(years[ends].round().astype(int), name="year"))
