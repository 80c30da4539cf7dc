"""Account for every column, as for every row."""

from collections.abc import Callable

from ..._words import listing
from ..table._header_text import stem
from ..table._origins import ORIGINS
from ..table._table import Table
from . import _hints


def used_as(table: Table, *roles: str) -> list[str]:
    """Return the columns that have been given one of these roles so far."""
    return [header for header, (role, _) in table.account.roles.items() if role in roles]


def account_for_columns(table: Table) -> None:
    """Note the role of each column that has one, and name the others."""
    by_role: dict[str, list[str]] = {}
    for header in (h for h in table.headers if h in table.account.roles):
        role = table.account.roles[header][0].removesuffix("_time")
        by_role.setdefault(role, []).append(header)
    plain = [role for role, own in by_role.items() if [stem(h) for h in own] == [stem(role)]]
    parts = [f"{r} from {listing(map(repr, own))}" for r, own in by_role.items() if r not in plain]
    said = "; ".join([f"{listing(plain, 20)} as headed"] * bool(plain) + parts)
    if (table.form.date_order or table.form.zone) and not any(
        table.profile(h).holds == "dates" or table.profile(h).serials for h in table.account.roles
    ):
        table.note("No dates are read, so date_order and timezone do not apply.")
    unused = [repr(header) for header in table.unused() if header not in ORIGINS]
    table.note(f"Columns: {said}." + (f" Not used: {listing(unused, 12)}." if unused else ""))


def groups_rows(table: Table) -> Callable[[str], bool]:
    """Return the test of whether a column sorts the rows by a few words that might matter."""

    def test(header: str) -> bool:
        harmless = _hints.aside(header) or header in ORIGINS
        return (
            table.profile(header).holds in ("words", "flags")
            and _hints.makes_groups(table, header)
            and not (harmless or _hints.follows_unit(table, header))
        )

    return test
