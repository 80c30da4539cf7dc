"""A run's inputs: what each file parameter stands for, and the checksum of all that is read."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._words import listing, plural
from . import _files, _locate
from ._parameters import is_table
from ._settings import Settings


class Inputs:
    """The sources of a study's file parameters, and the files of its own folder."""

    def __init__(self, study: str, notebook: Path, settings: Settings) -> None:
        self.folder = _locate.data_folder(notebook, study)
        self.sources: dict[str, Any] = {}
        self.cautions: list[str] = []
        self._study = study
        self._notebook = notebook
        self._settings = settings
        self._digests: dict[tuple[str | None, Path], str] = {}

    def settle(self, parameter: str, default: str | None) -> bool:
        """Find a parameter's source, and say whether it is the study's own."""
        given = self._settings.values.get(parameter)
        spec = self._settings.specs.get(parameter)
        self.sources[parameter] = None
        if spec and (words := spec.file_names(given)) is not None:
            folders = _files.places(self._notebook, self._settings.base(parameter))
            paths = _files.find_files(parameter, words, folders)
            if parameter not in self._settings.injected:
                self.cautions += _namesakes(words, folders)
        elif given is None and default is not None:
            paths = [_locate.existing_file(parameter, self.folder / default)]
        else:
            # A parameter such as `load` that also takes values hands a table on as it is.
            if spec and spec.takes_table and is_table(given):
                self.sources[parameter] = given
            return given is None
        self.sources[parameter] = paths if len(paths) > 1 else paths[0]
        digests = [_locate.sha256(path) for path in paths]
        for path, digest in zip(paths, digests, strict=True):
            self._digests[parameter, path] = digest
        # Against the kit's copy, so that an edited file in a working copy is not the paper's.
        return default is not None and digests == [_locate.sha256(self.example(default))]

    def example(self, name: str) -> Path:
        """Return a file of the study's folder as the kit ships it, or else the notebook's own."""
        shipped = _locate.SHIPPED / "data" / self._study / name
        path = shipped if shipped.is_file() else self.folder / name
        return _locate.existing_file(f"data/{self._study}", path)

    def own(self, name: str) -> Path:
        """Return a file of the study's folder, and list it among the inputs."""
        path = _locate.existing_file(f"data/{self._study}", self.folder / name)
        if all(path != known for _, known in self._digests):
            self._digests[None, path] = _locate.sha256(path)
        return path

    def listed(self) -> list[dict[str, Any]]:
        """Return the inputs as the result file holds them."""
        tables = [
            (name, table_name(source), hashlib.sha256(source.to_csv().encode()).hexdigest())
            for name, source in self.sources.items()
            if is_table(source)
        ]
        files = [(name, path.name, digest) for (name, path), digest in self._digests.items()]
        return [
            {"name": name, "sha256": digest, "parameter": parameter}
            for parameter, name, digest in tables + files
        ]


def table_name(table: Any) -> str:
    """Name a DataFrame where a file's name would stand."""
    return f"{type(table).__name__} of {plural(len(table), 'row')}"


def reading_title(source: Any) -> str:
    """Head the notes on how a source was read."""
    if isinstance(source, list):
        return f"How {listing(path.name for path in source)} were read"
    return f"How {'the ' + type(source).__name__ if is_table(source) else source.name} was read"


def _namesakes(words: list[str], folders: list[Path]) -> Iterator[str]:
    """JupyterLab and the command start from different folders, so each might take its own."""
    for word in words:
        held = [(folder, _files.matches(word, folder)) for folder in folders]
        held = [(folder, names) for folder, names in held if names]
        if len({tuple(_locate.sha256(f / name) for name in names) for f, names in held}) > 1:
            yield (
                f"{word} is in {listing(folder for folder, _ in held)}, with different content. "
                f"It is read from {held[0][0]}."
            )
