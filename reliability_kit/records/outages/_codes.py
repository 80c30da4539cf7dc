"""A column of words as numbers, which are compared many times faster."""

import numpy as np
import pandas as pd


class Codes:
    """The distinct words of a column, `found`, and the place of each cell's among them."""

    def __init__(self, words: pd.Series) -> None:
        self.places, found = pd.factorize(words)
        self.found, self._words = pd.Index(found), words.array.copy()

    def stand_for(self, words: pd.Series) -> bool:
        """Tell whether the column is still as it was; a user may have edited it."""
        if getattr(words.dtype, "storage", "python") != "python":
            return bool(words.array.equals(self._words))
        # The very same objects, which is far quicker to tell than equal ones.
        return np.asarray(words.array).tobytes() == np.asarray(self._words).tobytes()
