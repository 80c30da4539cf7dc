"""From bytes to text. Where the code page is a guess that matters, a caution says so."""

import codecs
import re
from typing import NamedTuple

from ..._cautions import MODERATE, SLIGHT, Caution
from ..._errors import DataError
from ..._words import listing

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Detectors guess wildly on lone accents among plain letters. But text in the right code page has
# the letters of one language, and in a wrong one those of several. The likeliest come first.
_ALPHABETS = (
    ("cp1252", ("äöüß", "àâæçèéêëîïôœùûü", "áéíñóúüºª", "àáâãçéêíóôõúüºª", "àèéìòù", "åäöæøé")),
    ("cp1250", ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž")),
    ("cp1254", ("âçğıîöşûüi̇",)),
    ("cp1250", ("ăâîşţ",)),
    ("cp1257", ("ąčęėįšųūž", "āčēģīķļņšūž")),
    ("cp1252", ("áæðéíóöúýþ",)),
)
_OTHER_SCRIPTS = ["cp1251", "koi8_r", "cp866", "cp1253", "cp1256", "gb18030", "cp950", "cp932"]
_SIGNS = set("°µ€£§©®±²³·×÷–—‘’‚“”„…•«»½¼¾¡™\xa0\xad")


class Decoded(NamedTuple):
    """A file's text, its encoding in words, and the doubt about that."""

    text: str
    said: str
    cautions: tuple[Caution, ...] = ()


def decode(name: str, data: bytes, encoding: str | None) -> Decoded:
    """Decode by the option, else by what the bytes prove, else by a guess."""
    evident = _evident(data)
    if encoding and (evident or "").startswith("utf-16") and "16" not in encoding:
        raise DataError(f"{name} is UTF-16 text, not {encoding}. Leave encoding out.")
    code = encoding or evident
    try:
        found = Decoded(
            data.decode(code or "utf-8"), (code or "utf-8").upper().removesuffix("-SIG")
        )
    except LookupError:
        raise DataError(f"encoding {encoding!r} is unknown. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeError:
        if encoding or code not in (None, "utf-8-sig"):
            raise DataError(
                f"{name} is not valid {code} text. Export it again, or set encoding to its own."
            ) from None
        found = _legacy(data, marked=code is not None)
    return found._replace(text=found.text.replace("\ufeff", "").rstrip("\x1a\x00"))


def _evident(data: bytes) -> str | None:
    for mark, code in _MARKS:
        if data.startswith(mark):
            return code
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy(data: bytes, marked: bool) -> Decoded:
    """Decode text that is not UTF-8, or is UTF-8 with a few older letters pasted in."""
    text = data.decode("utf-8", errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    head = text[: 10**6]
    if marked or len(re.findall("[\xa0-\u017f]", head)) > len(stray.findall(head)):
        text = stray.sub(lambda c: bytes([ord(c[0]) & 255]).decode("cp1252", "replace"), text)
        return Decoded(text, "UTF-8 with stray Windows letters")
    cells = (cell for cell in re.split(rb"[\r\n\t;,]", data[: 10**6]) if not cell.isascii())
    odd = b"\n".join(dict.fromkeys(cells))
    code, weight = _code_page(odd)
    text = data.decode(code, errors="replace")
    if not weight:
        return Decoded(text, f"code page {code}")
    examples = [repr(line[:30]) for line in odd.decode(code, "replace").split("\n")[:3]]
    doubt = (
        f"The file does not say how its letters are coded, and {code} is a guess. If "
        f"{listing(examples) or 'a name'} should read otherwise, set encoding (such as 'cp1250', "
        "'cp1251', 'cp1252', 'cp1254', 'gb18030' or 'big5'), or save the file as UTF-8."
    )
    return Decoded(text, f"code page {code} (assumed)", (Caution(doubt, "encoding", weight),))


def _code_page(odd: bytes) -> tuple[str, int]:
    """Return the likeliest code page of the cells that are not ASCII, and the weight of doubt."""
    high, plain = len(re.findall(rb"[\x80-\xff]", odd)), len(re.findall(rb"[A-Za-z]", odd))
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{4,}", odd)))
    if odd and 2 * in_runs < high <= plain + 2:
        readings = {code: odd.decode(code, "replace") for code, _ in _ALPHABETS}
        fitting = [
            code
            for code, alphabets in _ALPHABETS
            if any(_letters(readings[code]) <= set(alphabet) for alphabet in alphabets)
        ]
        if fitting:
            return fitting[0], SLIGHT * (len({readings[code] for code in fitting}) > 1)
        if not in_runs:
            return "cp1252", MODERATE
    return _other_script(odd), MODERATE


def _letters(text: str) -> set[str]:
    # A sign inside a word, as in 'Zespó³', is a letter of another code page.
    inner = set(re.findall(r"(?<=[^\W\d]{2})[³±¼½¾£]|(?<!\S)£(?=[^\W\d])", text))
    return {c for c in text.lower() if not c.isascii()} - (_SIGNS - inner)


def _other_script(odd: bytes) -> str:
    from charset_normalizer import from_bytes

    # Everyday Korean and Chinese fill neighbouring blocks of the same two-byte plane.
    pairs = re.findall(rb"[\x80-\xff].", odd, re.DOTALL)
    leads = [pair[0] for pair in pairs if pair[1] > 0xA0]
    if (
        pairs
        and len(leads) == len(pairs)
        and sum(0xB0 <= b <= 0xD7 for b in leads) > 0.9 * len(leads)
    ):
        if max(leads) <= 0xC8 and len(leads) > 5:
            return "cp949"
        if all(len(run) % 2 == 0 for run in re.findall(rb"[\x80-\xff]+", odd)):
            return "gb18030"
    best = from_bytes(odd, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"
