"""Words in a header or a cell that hint at a column's role. One with * may be part of a word."""

import re
from collections.abc import Callable

import pandas as pd

from .._arrays import Floats
from ..table._cells import Texts
from ..table._header_text import mentions, words
from ..table._table import Table

BEGINS = "*start begin began *beginn inicio debut inizio from von desde"
ENDED = "end ended *finish fin restored *ende fim fine"
ENDS = f"{ENDED} until to bis hasta return returned back"
ACTUAL = "actual act *actstart *actfinish ist real"
STOPS = "stop stopped shutdown off down out trip tripped"
STOPPED = "down *downtime stopped parada arret *stillstand"
FORESEEN = "*plan *sched *targ *expect *estim est *forecast bas basic bsc due required"
BOOKKEEPING = "*creat *updat *modif *publi *report *enter entry *export *logged *chang *approv last"
FITTED = "*install fitted fit mounted *einbau *eingebaut *instala *montag"
REMOVED = "*remov *replac *ausbau *ausgebaut *remoc *retir *depose"

OWN_UNIT = "unit units *turbin *generator gt gtg *machin *maquin engine *einheit block groupe"
UNIT = f"{OWN_UNIT} *unidad *asset *equip *resource *facility set *aggregat"
SITE = "plant station site *facility *resource utility *kraftwerk usina central planta"
# 'Unit type' and 'Plant area' name no unit.
ABOUT_A_UNIT = (
    "*type class category *status state fuel *capacity area model make starts trips hours load "
    "speed output"
)

KIND = "*type kind class category nature art typ tipo soort"
CAUSE = (
    "*cause *causa *reason why *fault *failure *defect *problem *system *component *komponent part "
    "mode what *ursache grund *motiv *symptom"
)
FAILED = "*fail *fault *defe *broke *trip *alarm *ausf *ausgef *falh *falla *fallo *panne *guast"
RUN = "*run *oper *fired *betrieb *laufz *marche eoh"
REMARKS = "*comment *remark *note *descr *text *bemerk *observ *detail"
# Columns that change no answer, whatever they hold.
ASIDE = (
    f"{REMARKS} *operator shift crew team *author user by who *supervisor *technician *vendor "
    "*cost *price *kosten *koszt *custo cout prix *priority order wonum *notif serial ref index "
    "year month week day *quarter *weather *temp country zone region fuel currency *complete "
    "*version *revision rev *position contact"
)
# These may name a unit or a kind, but are no amount.
LABELS = "id no nr num number name code"

CAPACITY = "*capacity max *maximum pmax rated *rating *nominal *install hsl nmc"
AVAILABLE = "*available *dispon avail left *remain *rest"
LOST = "not non *unavail *indispon *reduc lost loss *curtail *derat"
DURATION = "*duration dur *downtime down lost *length *outage *dauer ttr *repair"

_REPEATS = 6  # rows that must repeat a unit to show what goes with it
_LONGER = 4  # planned work lasts many times as long as a trip
_MACHINE = re.compile(
    r"(?i)(^|[^a-z])([gscw]tg?|t[gv]|g|u|gen|unit|unidade?|blo(c|k|ck|que|co)|turbin[ae]?|"
    r"generator|engine|machine|gr(ou|u|up)p[eo])[ _#.-]*\d{1,3}[a-z]?$"
)
_CODE = re.compile(r"[^\W\d_][\w-]{0,14}?[ _.-]?\d{1,4}[A-Za-z]?")
_PLANT_WORDS = re.compile(
    r"(?i)valve|pump|oil|fuel|leak|vibrat|flame|bearing|combust|compress|control|sensor|filter|"
    r"exhaust|cool|ignit|seal|blade|generator|excit|breaker|starter|trouble|pressure|gearbox"
)
_DAMAGE = re.compile(
    r"(?i)wear|worn|crack|fatigue|creep|corro|ero[sd]|oxid|degrad|defe[ck]t|leak|surge|fractur|"
    r"ruptur|spall|burn|seiz|foul|clog|overheat|damage|\bfod\b|short.?circ|riss|verschlei|bruch|"
    r"korro|desgast|trinca|grieta|fadiga|fatiga|usure|fissur"
)
_NO_FLAME = re.compile(r"(?i)no (start|ignition|flame)|flame.?out")
_DUTY = re.compile(r"(?i)base|peak|cyclic|cycling|stand.?by|droop|isoch|load|duty")
_DENIED = re.compile(r"(?i)\b(no|not|non|none|without|un\w+|kein\w*|ohne|sem|sin|sans)\b|free\b")


def is_damage(word: str) -> bool:
    """Tell whether a cell names a way in which parts fail, as 'No crack found' does not."""
    denied = _DENIED.search(word.replace("_", " "))
    return bool((_DAMAGE.search(word) and not denied) or _NO_FLAME.fullmatch(word))


def is_duty(word: str) -> bool:
    """Tell whether a cell names a way of running, such as base load or peaking."""
    return bool(_DUTY.search(word))


def aside(header: str) -> bool:
    """Tell whether a header says that its column has no bearing on the answer."""
    return mentions(header, ASIDE)


def names_site(header: str) -> bool:
    """Tell whether a header names a site and no more, as 'Plant item' does not."""
    others = [word for word in words(header.replace("_", " ")) if not mentions(word, SITE)]
    plain = f"{LABELS} power production generating generation"
    return mentions(header, SITE) and all(mentions(word, plain) for word in others)


def no_amount(header: str) -> bool:
    """Tell whether a header says that its numbers are no hours, sizes or counts."""
    return mentions(header, f"{ASIDE} {LABELS}")


def names_machines(table: Table, header: str) -> bool:
    """Tell whether most cells end as the names of machines do: GT1, 'Unit 2', ALDER_G3."""
    return _share(table, header, _MACHINE.search) > 0.5


def holds_codes(table: Table, header: str) -> bool:
    """Tell whether most cells are a few letters and a number, as tags of equipment are."""
    return _share(table, header, _CODE.fullmatch) > 0.8


def speaks_of_plant(table: Table, header: str) -> bool:
    """Tell whether a fair share of the cells name parts or faults of a plant."""
    return _share(table, header, _PLANT_WORDS.search) >= 0.3


def repeats(table: Table, header: str) -> bool:
    """Tell whether a column sorts the rows into groups, as a serial number or a text does not."""
    found = table.profile(header)
    return len(found.distinct) <= max(0.8 * len(found.texts), 3)


def makes_groups(table: Table, header: str) -> bool:
    """Tell whether a column sorts the rows into more groups than one."""
    return len(set(table.text(header)[:2000])) > 1 and repeats(table, header)


def follows_unit(table: Table, header: str) -> bool:
    """Tell whether a column is the same throughout each unit, as its site or its make is."""
    units = [
        table.text(h) for h, (role, _) in table.account.roles.items() if role in ("unit", "site")
    ]
    if not units:
        return False
    each_unit = pd.Series(table.text(header)).groupby(units).nunique()
    return len(table) - len(each_unit) >= _REPEATS and bool(each_unit.max() == 1)


def lengths_differ(cells: Texts, hours: Floats) -> bool:
    """Tell whether some words mark far longer outages than others, as kinds do and units seldom."""
    groups = pd.Series(hours).groupby(cells).agg(["median", "count"])
    medians = groups["median"][groups["count"] > 1]
    return bool(len(medians) > 1 and medians.max() > _LONGER * medians.min())


def _share(table: Table, header: str, test: Callable[[str], object]) -> float:
    distinct = table.profile(header).distinct
    return sum(bool(test(text)) for text in distinct) / max(len(distinct), 1)
