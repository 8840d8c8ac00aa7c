"""What a heading means. The same rules serve a table's columns and a graph's attributes."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# For each field: our spelling and its synonyms, then after the bar some likely ones.
SPELLINGS = {
    "nodes": {
        "id": "id nodeid node busid bus name nodename label busi uid busname",
        "supply": "supply netsupply injection netinjection generation production | gen pmax",
        "demand": "demand load consumption | pd pload",
        "x": "x longitude lon long lng easting",
        "y": "y latitude lat northing",
        "in_service": "inservice",
    },
    "edges": {
        "id": "id edgeid edge lineid linkid line link name",
        "source": "source from fromnode frombus fromid sourcenode sourceid start origin node1 tail"
        " | fbus",
        "target": "target to tonode tobus toid targetnode targetid end destination node2 head"
        " | tbus",
        "capacity": "capacity cap rating limit | ratea contrating",
        "reverse_capacity": "reversecapacity | capacityreverse backwardcapacity",
        "cost": "cost buildcost constructioncost price",
        "attack_cost": "attackcost attack costofattack costtoattack interdictioncost",
        "existing": "existing exists isexisting built",
        "candidate": "candidate iscandidate",
        "in_service": "inservice brstatus",
        "directed": "directed isdirected oneway isoneway",
    },
}
# The only other headings that go unread in silence: names, notes, places and style.
HARMLESS = re.compile(
    "(node|bus|edge|line|link)?(name|label|id)|arc|key|index|title|notes?|comments?|description"
    "|readme|credits|pos|geometry|colou?r|graphics"
)
# How sure a match is. A likely one counts only if no other column gives its field.
SAID, OURS, SYNONYM, LIKELY = -1, 0, 1, 100
UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$|[ _]([kmg]w|mva|[kmg]bps|eur|usd|gbp)$")
JOINED_UNIT = re.compile(r"^([kmg]w|mva)|([kmg]w|mva)$")
REACTIVE = re.compile(r"^[km]var(?![a-z])|[km]var$")


@lru_cache(maxsize=1024)
def split_heading(heading: str) -> tuple[str, str]:
    """A heading's letters and digits, and its unit: ``Capacity (MW)`` is capacity, in mw."""
    text = unicodedata.normalize("NFKC", heading[:200]).strip().lower()
    unit = UNIT.search(text)
    if unit and unit.start():
        return re.sub(r"[\W_]", "", text[: unit.start()]), (unit[1] or unit[2] or "").strip()
    word = re.sub(r"[\W_]", "", text)
    joined = REACTIVE.search(text) or JOINED_UNIT.search(word)
    return word, joined[0] if joined else ""


@lru_cache(maxsize=1024)
def meaning(heading: str, kind: str) -> tuple[str | None, int]:
    """The field that a heading among the nodes or edges gives, and how sure that is."""
    word, unit = split_heading(heading)
    bare = word.removeprefix(unit).removesuffix(unit)  # "MW Load"
    if unit not in ("kvar", "mvar"):  # reactive power is no load
        for field, text in SPELLINGS[kind].items():
            sure, _, likely = (part.split() for part in text.partition("|"))
            if word in sure:  # a table may well have several names, so the first is its id
                return field, sure.index(word) if field == "id" else min(sure.index(word), SYNONYM)
            if bare in sure or bare in likely:
                return field, LIKELY
    return None, LIKELY


def units_differ(units: Iterable[str]) -> bool:
    """Whether two of those that are stated differ. MVA counts as MW."""
    return len({unit.replace("va", "w").replace(" ", "") for unit in units if unit}) > 1


def harmless(heading: str, kind: str = "") -> bool:
    """Whether a heading is on the short list, or gives a further name or position."""
    further = bool(kind) and meaning(heading, kind)[0] in ("id", "x", "y")
    word, unit = split_heading(heading)  # `Bus MW` is no name
    return bool(further or HARMLESS.fullmatch(word)) and not JOINED_UNIT.fullmatch(unit)
