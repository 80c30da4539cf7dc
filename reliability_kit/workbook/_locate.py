"""Where the notebooks and their data are: in a working copy, a checkout or the installed wheel."""

import hashlib
import os
import shutil
from pathlib import Path

from .._errors import DataError, suggest

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the two folders inside the package; a checkout has them beside it.
SHIPPED = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
PLANT_REPORT = "06"
_LATER = "07"  # the first number that release 0.1.0 left free


def notebooks() -> list[Path]:
    """List the numbered notebooks; those of a working copy in the current folder come first."""
    found: dict[str, Path] = {}
    here = Path.cwd()
    for root in (SHIPPED, here.parent if here.name == "notebooks" else here):
        found.update({path.stem: path for path in root.glob("notebooks/[0-9][0-9]_*.ipynb")})
    return [found[name] for name in sorted(found)]


def find_notebook(word: str, base: Path = Path()) -> Path:
    """Find a notebook by path (from `base`), number or name."""
    if word.endswith(".ipynb") and (base / home_expanded(word)).is_file():
        return base / home_expanded(word)
    known = notebooks()
    # Beside a user's 06_draft, the number still means 06_plant_report.
    for path in sorted(known, key=_precedence):
        digits, _, name = path.stem.partition("_")
        if word in (path.name, path.stem, name, digits, digits.removeprefix("0")):
            return path
    if word.endswith(".ipynb"):
        raise DataError(f"The notebook {word} does not exist.")
    names = [path.stem for path in known]
    hint = suggest(word, names) + (" A data file goes after --data." if Path(word).suffix else "")
    raise DataError(
        f"There is no notebook {word!r}.{hint} Choose from {', '.join(names)}, "
        "or give the path of an .ipynb file."
    )


def _precedence(path: Path) -> int:
    """Put the kit's notebooks first, but for a later one that a working copy does not have."""
    if path.is_relative_to(SHIPPED) and path.stem >= _LATER:
        return 2  # its number may already be that of a user's own
    return int(not is_shipped(path.stem))


def is_shipped(name: str) -> bool:
    """Say whether the kit has a notebook of this name."""
    return shipped_notebook(name).is_file()


def shipped_notebook(name: str) -> Path:
    """Return where the kit keeps a notebook."""
    return SHIPPED / "notebooks" / f"{name}.ipynb"


def home_expanded(path: str | Path) -> Path:
    """Expand a leading ~, which no shell does in a plan, in quotes or on Windows."""
    # Path.expanduser raises for a name such as ~old.csv.
    return Path(os.path.expanduser(path))  # noqa: PTH111


def working_copy(notebook: Path) -> Path:
    """Return the folder that holds notebooks/, at or just above this notebook; else its own."""
    folders = notebook.resolve().parents
    for folder in folders[:3]:
        inside, beside = folder / "notebooks", folder / "data"
        if inside in folders or (inside.is_dir() and beside.is_dir()):
            return folder
    return folders[0]


def data_folder(notebook: Path, study: str) -> Path:
    """Return the study's data folder: the one that goes with this notebook, else the kit's."""
    beside = notebook.resolve().parent.parent / "data" / study
    return beside if beside.is_dir() else SHIPPED / "data" / study


def existing_file(parameter: str, value: str | Path) -> Path:
    """Return the path that a parameter names, or say that there is no such file."""
    if not str(value).strip():
        raise DataError(f"{parameter} is empty: give the path of a file.")
    path = home_expanded(value)
    if path.is_dir():
        raise DataError(f"{parameter}: {value} is a folder; give a file in it.")
    if not path.is_file():
        siblings = [other.name for other in path.parent.glob("*")]
        raise DataError(
            f"{parameter}: the file {value} does not exist.{suggest(path.name, siblings)}"
        )
    return path


def check_folder(folder: Path) -> None:
    """Refuse a folder that could not be made or written to."""
    nearest = next(path for path in (folder, *folder.resolve().parents) if path.exists())
    if not nearest.is_dir():
        raise DataError(f"{nearest} is a file, where a folder is needed.")
    if not os.access(nearest, os.W_OK):
        raise DataError(f"You may not write to {nearest}. Choose another folder.")


def sha256(path: Path) -> str:
    """Return the file's SHA-256 in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def copy_workbook(target: Path) -> tuple[int, list[Path]]:
    """Copy notebooks and data to `target`; return how many were new, and the changed files kept."""
    copied, kept = 0, []
    shipped = sorted([*SHIPPED.glob("notebooks/*.ipynb"), *SHIPPED.glob("data/**/*")])
    copies = {source: target / source.relative_to(SHIPPED) for source in shipped}
    copies[Path(__file__).with_name("working_copy.md")] = target / "README.md"
    for source, copy in copies.items():
        if source.is_dir() or "__pycache__" in source.parts:
            continue
        if not copy.exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
            copied += 1
        elif sha256(copy) != sha256(source):
            kept.append(copy)
    return copied, kept
