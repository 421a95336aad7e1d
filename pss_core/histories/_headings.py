"""What a column's heading suggests that it holds. This raises warnings, and decides nothing."""

import re

from ._cells import fold


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


#: Measures of use, which no calendar counts.
USAGE = _words("hour hours hr hrs h km mile miles mileage cycle cycles stunden heures horas")
#: Words for things that are less than a unit's age without being an age at entry.
PART_OF_AGE = _words(
    "run running runtime operating load loaded down downtime idle repair last previous prev since "
    "alarm warning onset cost starts cycles km miles remaining overhaul"
)
_TIME = USAGE | _words(
    "age ages time date day days week weeks month months year years yrs t meter odometer alter edad"
)
# Words that may stand beside one for a beginning, as in "start of observation".
_LINKS = _words(
    "at of the on when in to de du d l a à al am bei was were observation observed record records "
    "recording monitoring study watch service life period interval window log logging data seen"
)
_INSTALLATION = re.compile(r"install\w*|fitted|fitting|commission\w*|einbau\w*|eingebaut|mounted")
_ENTRY = re.compile(
    r"entr(y|ies|ée|ee|ada)|enter(ed)?|start(ed|ing)?|begin(ning)?|began|from|initial|first|"
    r"trunc\w*|left|tl|t0|onboard\w*|enrol\w*|join\w*|acqui\w*|purchased?|bought|takeover|"
    r"(eintritt|anfang|beginn)\w*|start(alter|zeit|time|age)|entry(age|time)|tstart|von|d[ée]but|"
    r"ini[cz]io|ingresso|начал\w*|(開始|开始)\w*"
)
_COUNT = _words(
    "count counts cnt qty quantity quantities pcs pieces copies multiplicity many anzahl anz menge "
    "stück stk stückzahl häufigkeit nombre nb quantité quantite qté qte effectif cantidad quantità "
    "quantidade qtd aantal antal ilość liczba počet adet количество кол "
    "数量 台数 个数 個数 件数 수량"
)
# These may also number the rows, or measure something.
_MAYBE_COUNT = _words("n num number units items weight weights wt freq frequency population size #")
# Words that may stand beside one for a count, and those that show that it counts something else.
_OF_UNITS = _words(
    "of how no in per the unit group batch lot row state total identical products machines assets "
    "failed suspended censored running at this age case cases во"
)
_OF_OTHER_THINGS = re.compile(
    r"(cycle|start|repair|inspection|visit|serial|order|error|particle|sector|alarm|fault|trip|"
    r"overhaul|stage|cylinder|blade|pole|phase|spare|crew|staff|event|hour|day|id|hz|kg|mm|oil)s?"
)
_SURVIVAL = re.compile(
    r"\b(\w*[cz]ens(or|ur|ier)\w*|cens|surviv\w*|suspen\w*|susp|alive|running|working|active|ok|"
    r"operational|operating|functioning|intact|healthy|still|in (service|use|betrieb)|en service|"
    r"planned|scheduled|prevent(at)?ive|geplant|"
    r"überleb\w*|sobreviv\w*|цензур\w*|unfailed)\b|删失|打ち切り|生存"
)
_NEGATION = re.compile(r"\b(no|not|non|nicht|without)\b|\bun[cz]ens")
_FAILURE = re.compile(r"\b(fail|ausfall|ausgefallen|broke|event)")
_FREE_OF_FAILURE = re.compile(r"\b(fail\w*|event) free\b")

_WITHIN_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+|#")


def words_of(heading: str) -> list[str]:
    """Split a heading such as "Start hours", "start_hours" or "startHours"."""
    spaced = _WITHIN_CAMEL_CASE.sub(" ", heading)
    return _WORD.findall(fold(spaced))


def says_survival(heading: str) -> bool:
    """Return whether a 1 under this heading would mean that the unit did not fail."""
    text = " ".join(words_of(heading))
    negated = bool(_NEGATION.search(text))
    if _FAILURE.search(text):
        return negated or bool(_FREE_OF_FAILURE.search(text))
    return bool(_SURVIVAL.search(text)) and not negated


def says_installation(heading: str) -> bool:
    words = words_of(heading)
    return "age" not in words and any(map(_INSTALLATION.fullmatch, words))


def says_entry(heading: str) -> bool:
    """Return whether it names a beginning, and not some other reading at the beginning."""
    words = set(words_of(heading))
    openings = {word for word in words if _ENTRY.fullmatch(word) or _INSTALLATION.fullmatch(word)}
    if not openings or words & (PART_OF_AGE - USAGE):
        return False
    says_nothing_else = words <= (openings | _LINKS)
    return says_nothing_else or bool(words & _TIME)


def says_count(heading: str) -> str | None:
    """Return "surely" for a heading like "qty", "perhaps" for one like "n" or "pump count"."""
    words = words_of(heading)
    labels_something = len(words) > 1 and words[-1] in ("number", "num", "#")
    if labels_something or any(map(_OF_OTHER_THINGS.fullmatch, words)):
        return None

    present = set(words)
    counting = present & (_COUNT | _MAYBE_COUNT) or words[:2] == ["no", "of"]
    other_size = "size" in present and not present & {"group", "batch", "lot"}
    if not counting or other_size:
        return None

    only_units = present <= (_COUNT | _MAYBE_COUNT | _OF_UNITS)
    if only_units and (len(words) > 1 or words[0] in _COUNT):
        return "surely"
    return "perhaps"
