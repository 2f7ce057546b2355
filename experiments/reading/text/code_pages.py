"""Telling Windows-1252 from other code pages, in a file that is not Unicode and so does not say.

Statistical detectors need more text than a few names. Here each character beyond ASCII must stand
where Western European spelling puts it. If one does not, and another code page makes a word of the
same bytes, the file is in doubt.
"""

import re
from collections.abc import Iterator
from contextlib import suppress

WESTERN = "cp1252"
_LATIN = ("cp1250", "cp1254", "cp1257")
"""Central European, Turkish and Baltic."""
_OTHER_SCRIPTS = ("gbk", "cp1251", "big5", "shift_jis", "euc_kr", "cp1253")
"""Chinese, Cyrillic, Japanese, Korean and Greek, whose words are runs of bytes beyond ASCII."""
CODE_PAGES = (WESTERN, *_LATIN, *_OTHER_SCRIPTS)

_WORD = re.compile(
    rb"(?<![A-Za-z\x80-\xff])(?!(?<=\d)[\xaa\xba][a-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+\.?"
)
"""A word with a byte beyond ASCII, and any full stop after it."""
_SPELT_IN_LATIN = re.compile(rb"[a-z]")
_RUN = re.compile(rb"[\x80-\xff]{2}")
_VOWEL = "[aeiouyáéíóú]"
_LETTER = r"[^\W\d_¹²³ºª¼½¾]"
_IN_PLACE = re.compile(
    "|".join(
        [
            r"[\x00-\x7f]|[áâäçéëíîóôöúüßšžàåò]",
            "ã(?=[oeis])|(?:(?<=nh)|(?<=[íro]m)|(?<=ç)|(?<=^l))ã",
            f"õ(?=e)|ñ(?={_VOWEL})|û(?=[clmnrt])|œ(?=[iu])|(?<={_VOWEL})ï",
            "(?<=[^aeoáíý])è(?=[b-df-hjl-np-tv-z])",
            f"(?<=[^aeiouyáíý])è(?!{_LETTER})|^è$",
            f"ê(?![bdgkz])|(?:(?<=[ds])ì|(?<=[io])ù)(?!{_LETTER})",
            f"(?<!{_VOWEL})(?:ø(?![aeiíá])|æ)",
            f"(?:(?<=^)|(?<=^n)|(?<=^nr))[ºª](?![a-z]{{2}})|(?<=m)³(?!{_LETTER})|^³",
            f"(?<!{_LETTER})[¡¢¥¼½¾£](?!{_LETTER})|^[¡¿]|^£(?=[km]\\b)",
            "[\u00a0\u00ad€§«»°±²\u00b4µ·\u00d7÷©®™•…\u2013\u2014\u2018\u2019“”„‰]",
        ]
    )
)
"""A character where Western European text has it. It is matched in lower case."""
_OUT_OF_PLACE = re.compile(
    r"[^\x00-\x7f]{4}|[a-zß-ÿ][À-Þ]|Ã[\xa0-¿]|^¿[a-z]|(?<![A-Za-z])[¡-ÿ]{2}(?![a-z]|[A-Z]{2})"
)
"""Runs and changes of case, such as the bytes of other scripts make."""
_WESTERN_WORDS = re.compile(r"[«“„\u2018]?(?:Ø|ÆØÅ|[A-Z]?à|é|è)[»”\u2019]?|[«“„].*[A-Za-z]{2}.*")
_SURELY_WESTERN = re.compile(
    rb"[a-z\xe7](?:\xe3o|\xf5es)(?![a-z\x80-\xff]{2})|[a-z ]\xe0[ ,;\r\n]"
    rb"|\xf8[a-z]{1,20}\xe6|\xe6[a-z]{1,20}\xf8"
)
"""A word with ão, ões or a last à, or with both ø and æ. No other Latin code page makes one."""
_EITHER = re.compile(rb"[^aeiou]\xeat|^\xe8$")
"""As in the French "prêt" and the Italian "è", or the Polish "pręt" and the Czech "č"."""
_MOST_WORDS = 10_000
"""Distinct words that are looked at. A wrong code page shows long before."""


def rival_readings(content: bytes) -> tuple[dict[str, str], bool]:
    """A word's readings by code page, if it has several, and whether Windows-1252's is unlikely."""
    mild: dict[str, str] = {}
    is_western = bool(_SURELY_WESTERN.search(content))
    for word in _words(content):
        if is_western and _SPELT_IN_LATIN.search(word):
            continue
        western = word.decode(WESTERN, errors="replace")
        others = dict(_other_readings(word, western))
        readings = {WESTERN: western.rstrip(".")} | others
        if others and not _looks_western(western):
            return readings, True
        if not (mild or is_western) and _LATIN[0] in others and _EITHER.search(word):
            mild = {page: readings[page] for page in (WESTERN, _LATIN[0])}
    return mild, False


def _words(content: bytes) -> Iterator[bytes]:
    seen: set[bytes] = set()
    for match in _WORD.finditer(content):
        if match[0] not in seen:
            seen.add(match[0])
            yield match[0]
        if len(seen) > _MOST_WORDS:
            return


def _looks_western(word: str) -> bool:
    if _WESTERN_WORDS.fullmatch(word):
        return True
    lower = word.lower()
    in_place = all(_IN_PLACE.match(lower, at) for at in range(len(lower)))
    return in_place and not _OUT_OF_PLACE.search(word)


def _other_readings(word: bytes, western: str) -> Iterator[tuple[str, str]]:
    """Those in which it is all letters."""
    seen = {western.rstrip(".")}
    spelt_in_latin = _SPELT_IN_LATIN.search(word)
    scripts: tuple[str, ...] = _OTHER_SCRIPTS if _RUN.search(word) else ()
    if scripts and word.decode("cp1251", errors="replace").istitle() and len(word) > 2:
        scripts = ("cp1251", *scripts)  # Chinese bytes would make capitals at random.
    for page in (*_LATIN, *scripts) if spelt_in_latin else (*scripts, *_LATIN):
        with suppress(UnicodeDecodeError):
            if (text := word.decode(page).rstrip(".")).isalpha() and text not in seen:
                seen.add(text)
                yield page, text
