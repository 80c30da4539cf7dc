"""Notebook 05 against its paper. These sections speak only in a run on the paper's own inputs."""

import math
from collections.abc import Mapping

import pandas as pd

from .. import plots
from .._words import listing, number, percent, span
from ..decisions import Replacement, optimal_replacement, replacement_costs
from ..life import LifeFit, LifeTrend, identify_distribution
from ..workbook._claims import read_claims
from ._life_part import Part
from ._life_voice import Voice

_YEAR = 8766  # hours, as in the paper's Table II
_COMPARED = ("weibull", "lognormal", "exponential", "loglogistic")  # in its Figures 7, 9 and 11

Figures = Mapping[str, float]


class PaperSections(Voice):
    def paper_filter_routes(self, fit: LifeFit, right: Figures, retraced: Figures) -> None:
        """Show the filter's printed figures beside those by each route, keyed by claim."""
        study = self._study
        if not study.is_paper:
            return
        claims, share = read_claims(study.own("claims.csv")), self.part.unreliability
        mu, sigma = fit.params.values()
        study.say(
            f"The line has μ = {mu:.4f} and σ = {sigma:.4f}. The paper prints the same two numbers "
            "in each other's place, and carries them through its equations 14 to 17. Its MTTF, "
            "read from Minitab, is right."
        )
        rows = [
            (claims[id].quantity, claims[id].unit, claims[id].printed, retraced[id], right[id])
            for id in right
        ]
        labels = {"retraced": "By the paper's route", "right": "With μ and σ in place"}
        study.table(
            "filter_routes",
            pd.DataFrame(rows, columns=["quantity", "unit", "printed", *labels]),
            "The filter's figures, both ways",
            labels=labels,
            formats=dict.fromkeys(labels, lambda value: number(value, 4)),
        )
        printed = float(claims["filter_limit"].printed)
        study.finding(
            f"Filter: {percent(share, 0)} unreliability is reached at "
            f"{number(fit.quantile(share))} h ({self._range} "
            f"{span(fit.quantile_interval(share, self._level))}), not at the printed "
            f"{number(printed)} h, where it is {percent(1 - fit.reliability(printed))}. The paper "
            "has the two log-logistic parameters in each other's place."
        )

    def paper_filter_families(self, fit: LifeFit, table: pd.DataFrame, trend: LifeTrend) -> None:
        """Test the paper's hypothesis, and say how little the filter's lives decide."""
        study, samples = self._study, 399
        if not study.is_paper:
            return
        test = identify_distribution(fit.lives, "rank_x", families="weibull3", simulations=samples)
        p_value = test["p_value"].item()
        study.record(filter_weibull3_p_value=p_value)
        study.say(
            f"From {samples} samples, p is about {p_value:.1f}, so the three-parameter Weibull is "
            f"{'not ' if p_value > 0.05 else ''}rejected. The paper's analysis uses the "
            "log-logistic, while its conclusion names the three-parameter lognormal."
        )
        drift = (
            f", and they {'grow' if trend.tau > 0 else 'shorten'} with their order (p = "
            f"{trend.p_value:.3f}), which no single distribution describes. Find out what changed "
            "before fixing an interval"
        )
        study.finding(
            f"Filter: The {fit.lives.n} lives cannot tell {table['plausible'].sum()} families "
            f"apart{drift if trend.found else ''}."
        )
        study.finding(f"Filter: {self._ageing(fit.lives)}")

    def paper_policies(self, fit: LifeFit, plan: Replacement, papers: Replacement) -> None:
        """Price the connector's cheapest age, the paper's age, and running to failure."""
        study = self._study
        if not study.is_paper:
            return
        study.say(
            "The paper's Figures 13 and 14, redrawn. The square marks the age that costs least."
        )
        curve = plots.replacement_cost(papers, compare=plan.age)
        study.figure(curve, "The paper's relative cost against the age of replacement.")
        ages = {"Cheapest age": plan.age, "The paper's age": papers.age, "Run to failure": math.inf}
        yearly = {name: _YEAR * plan.cost_rate_at(age) for name, age in ages.items()}
        least, at_papers, unplanned = yearly.values()
        saving = span(plan.saving_interval(self._level), lambda share: percent(share, 0))
        study.finding(f"Connector: {self._ageing(fit.lives)}")
        study.finding(
            f"Connector: The cheapest age is {plan.age / _YEAR:.1f} years, at {least:.0f} kn a "
            f"year. The paper's {papers.age / _YEAR:.1f} years is the minimum of its own formula "
            f"and costs {at_papers:.0f} kn; running to failure costs {unplanned:.0f} kn. The "
            f"saving is {percent(plan.saving, 0)} ({self._range} {saving})."
        )
        study.table(
            "connector_policies",
            pd.DataFrame({"age": ages, "yearly": yearly}).rename_axis("policy"),
            "Three policies",
            labels={"age": "Age (h)", "yearly": "Cost (kn a year)"},
            formats={"age": number, "yearly": ".2f"},
        )

    def paper_repairs(self, fit: LifeFit, repair_fits: Mapping[str, LifeFit]) -> None:
        """Show the fits to the repair times, and how much the connector's plan leans on them."""
        study = self._study
        if not study.is_paper:
            return
        summary = pd.DataFrame([_repair_row(each) for each in repair_fits.values()], [*repair_fits])
        labels = {"mu": "μ", "sigma": "σ", "lowest": "Lowest Anderson–Darling of four"}
        labels |= {"fitted_mean": "Fitted mean (h)", "sample_mean": "Sample mean (h)"}
        caption = "Log-logistic fits to the connector's repair times (the paper's Table III)"
        study.table("repair_fits", summary.rename_axis("time"), caption, labels=labels)
        panels = plots.panels(1, len(repair_fits), height=2.6)
        for (kind, each), ax in zip(repair_fits.items(), panels, strict=True):
            plots.probability_plot(each, ax, level=None, title=f"{kind.capitalize()} time")
            ax.set(xlabel="Hours", ylabel="Finished")
        study.figure(
            panels, "Log-logistic probability plots of total, active and logistic repair time."
        )
        fitted, seen = summary["fitted_mean"], summary["sample_mean"]
        plain = optimal_replacement(fit, *replacement_costs(seen, *Part(study, "Connector").rates))
        study.finding(
            f"Connector: The costs rest on a fitted mean outage of {fitted['total']:.2f} h, while "
            f"the {repair_fits['total'].lives.n} outages averaged {seen['total']:.2f} h. With the "
            f"sample means the cheapest age is {plain.age / _YEAR:.1f} years and the saving "
            f"{percent(plain.saving, 0)}."
        )
        scores = identify_distribution(fit.lives).set_index("label")["anderson_darling"]
        lower = scores[scores < scores["Weibull"]].sort_values().index
        study.say(
            f"The fitted tails are heavy: the mean wait, {fitted['logistic']:.2f} h, exceeds the "
            "mean of the whole outage that it is part of. For the lives, the Weibull scores "
            f"{scores['Weibull']:.3f} and the log-logistic {scores['log-logistic']:.3f}, close as "
            f"the paper says; the {listing(lower)} score lower still. The table lists failed "
            "connectors only. If others are still in service, adding them as suspensions would "
            "lengthen every age here."
        )

    def paper_filter_claims(self, fit: LifeFit, table: pd.DataFrame, right: Figures) -> None:
        """Give the computed value of each number that the paper prints for the filter."""
        computed = {**right, "filter_mttf": fit.mean, "filter_log_mttf": math.log(fit.mean)}
        for column in ("anderson_darling", "correlation"):
            computed |= table[column].add_prefix(f"{column}_").to_dict()
        self._claim(computed)

    def paper_connector_claims(
        self,
        fit: LifeFit,
        repair_fits: Mapping[str, LifeFit],
        costs: tuple[float, float],
        papers: Replacement,
    ) -> None:
        """Give the computed value of each number that the paper prints for the connector."""
        computed = {
            f"{kind}_{name}": value
            for kind, each in {"connector": fit, **repair_fits}.items()
            for name, value in (each.params | {"mean": each.mean}).items()
        }
        planned, failure = costs
        computed |= {
            "connector_factor": fit.params["shape"] / fit.params["scale"],
            "planned_cost": planned,
            "failure_cost": failure,
            "planned_share": 100 * planned / (planned + failure),
            "failure_share": failure / (planned + failure),
            "best_age": papers.age,
            "best_age_years": papers.age / _YEAR,
        }
        self._claim(computed)

    def _claim(self, computed: Figures) -> None:
        if self._study.is_paper:
            for id in read_claims(self._study.own("claims.csv")).keys() & computed.keys():
                self._study.claim(id, computed[id])


def _repair_row(fit: LifeFit) -> dict[str, object]:
    scores = identify_distribution(fit.lives, families=_COMPARED).set_index("label")
    means = {"fitted_mean": fit.mean, "sample_mean": fit.lives.failures.mean()}
    return {**fit.params, **means, "lowest": scores["anderson_darling"].idxmin()}
