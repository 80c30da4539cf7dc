"""What the sections of notebook 08 share."""

from typing import Any

from ._example_voice import ExampleVoice, assumed_inputs


class DutyVoice(ExampleVoice):
    """On the notebook's example, a parameter that is unset has an assumed value."""

    def _assumes(self, name: str) -> bool:
        return self._study.own_data and self._given[name] is None

    def _asked(self, name: str) -> Any:
        return assumed_inputs(self._study).get(name) if self._assumes(name) else self._given[name]

    def _name(self, unit: str) -> str:
        return "the unit" if unit == "unit" else unit
