"""The results of each of the kit's notebooks that compare one record with another.

They are rates, indices and estimates, each with its header. A total over a record says more about
its length than about the plant.
"""

COMPARED: dict[str, dict[str, str]] = {
    "01_petrobras_nhpp": {
        "units": "Units",
        "beta": "β (above 1: worsening)",
        "beta_interval": "Range of β",
        "trend_p_value": "p-value of a trend",
        "mtbf": "Latest MTBF (h)",
        "mission_reliability": "Mission reliability",
        "mission_reliability_interval": "Range of mission reliability",
        "preferred_model": "Preferred model",
    },
    "02_taurus60s_markov": {
        "no_output_share": "Time with no output, lowest to highest unit",
        "forced_outage_rate": "Forced outage rate of the unit shown",
        "lolp": "Chance of falling short (LOLP)",
    },
    "03_gdc_grp_risk": {
        "hours_per_year": "Hours a year",
        "q": "q (0: as good as new)",
        "q_interval": "Range of q",
        "beta": "β",
        "beta_interval": "Range of β",
        "preferred_model": "Preferred model",
        "cost_per_failure": "Cost a failure",
        "yearly_cost_mean": "Cost a year, all units",
    },
    "04_fseries_availability": {
        "worst_unit": "Worst unit",
        "availability": "Its availability (forced outages only)",
        "availability_p5": "Its 5th percentile",
        "plant_availability": "Plant availability",
    },
    "05_hep_filter_connector": {
        "family": "Distribution",
        "shape": "Shape",
        "mean_life": "Mean life (ages in each file's own unit)",
        "age_at_limit": "Age at the limit",
        "age_at_limit_range": "Range of that age",
        "best_age": "Best age to replace",
        "saving": "Saving",
    },
    "06_plant_report": {
        "period_covered": "Period",
        "unit_count": "Units",
        "availability": "Availability",
        "efor": "EFOR",
        "forced_outage_rate": "Forced outage rate",
        "failures_a_unit_year": "Failures a unit-year",
        "forced_hours_a_unit_year": "Forced hours a unit-year",
        "worsening_units": "Found to be getting worse",
        "plant_availability": "Plant availability",
    },
    "08_starts_and_inspections": {
        "unit_count": "Units",
        "hours_a_unit_year": "Hours a unit-year",
        "starts_a_unit_year": "Starts a unit-year",
        "starting_reliability": "Starting reliability",
        "starting_reliability_interval": "Range of starting reliability",
        "guarantee_verdict": "Guarantee",
        "first_due": "First inspection due",
        "hours_per_start": "Hours that a start is worth",
    },
}
#: Results that say whether a log holds a kind of event, and what it means where only some do.
UNLIKE = {
    "has_planned_outages": "no planned or maintenance outages on record. If there were any, "
    "availability reads too high",
    "has_reserve_shutdowns": "no reserve shutdowns on record. If there were any, EFOR and the "
    "forced outage rate read too low",
    "has_deratings": "no deratings on record. If there were any, EFOR reads too low",
}
