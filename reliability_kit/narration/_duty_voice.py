"""What the sections of notebook 08 share."""

import json
from typing import Any

from ._example_voice import ExampleVoice


class DutyVoice(ExampleVoice):
    """On the notebook's example, a parameter that is unset has an assumed value."""

    def _assumes(self, name: str) -> bool:
        return self._study.own_data and self._given[name] is None

    def _asked(self, name: str) -> Any:
        if not self._assumes(name):
            return self._given[name]
        return json.loads(self._study.own("assumed_inputs.json").read_text("utf-8")).get(name)

    def _name(self, unit: str) -> str:
        return "the unit" if unit == "unit" else unit
