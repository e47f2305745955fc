"""What the names of rows and columns give away, in the languages of the usual literature."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(words.split())})(?![^\W_])")


_UNIT = _any_of(
    r"ids? (?:f|o|object)id no(?=\W*$) \w*nr num number \w*nummer numero n° # code key index"
    r" rows? labels? names? nom nombre"
    r" units? sites? graves? tombs? burials? contexts? features? assemblages? samples? layers?"
    r" levels? locus loci strat(?:um|a) trench provenience plots? cases? su us"
    r" gra[bfv] befund fund(?:ort|stelle|platz) komplex schicht tomb[ea] tumba sepulture couche"
    r" sit[ei]?o yacimiento contexte lokalitet konte[kx]st contesto contexto spoor hrob grob"
)
_TYPE = _any_of(
    r"\w*typ(?:e|es|en|us)? tipo taxon taxa species categor(?:y|ie) class ware form fabric"
    r" art[ei]facts? objects? finds? items? variable motif style"
)
_COUNT = _any_of(
    r"counts? n freq frequency qty quantity amount abundance value number total sherds nisp mni"
    r" anzahl antal aantal menge nombre effectif quantite cantidad present presence"
)
_TOTAL = _any_of(
    r"(?:sub|grand|row|col)?totals? tota(?:al|le|lt|les|li|ux) \w*summe (?:ins)?gesamt\w* sums?$"
    r" sum\sof i\s?alt razem celkem yhteensa итого всего ∑ 合計 合计"
    r" сумма összesen osszesen toplam ukupno kopa 総計 总计 小計"
    r" ^(?:somm?[ea]|summ?a|σ|tot|ttl|ges)[.:]?$"  # these are also found in the names of places
)
_MEASUREMENT = _any_of(
    r"lat(?:itude)? lon(?:gitude)? lng eastings? northings? utm coord\w* elevation altitude depth"
    r" year date phase period id rechtswert hochwert inventory inv accession catalog(?:ue)?"
    r" length width breadth height diameter thickness stature masl \w*tiefe \w*lange \w*breite"
    r" elev tpq longueur largeur profondeur hauteur latitud longitud profundidad profondita"
    r" dybde længde bredde djup langd diepte lengte breedte hloubka głebokosc глубина"
    r" sst salinity precipitation rainfall richness diversity"
    r" (?:species|tax(?:on|a)|types?)\s(?:count|number)$"
    r" (?:n|no\.?|number)\s(?:of\s)?(?:species|taxa|types)"
)
# Words that the name of a type may hold too, as "Iron Age" and "Loom weight" do.
_ONLY_MEASUREMENT = re.compile(
    r"age|sex|gender|alter|geschlecht|spit|square|horizon|area|volume|weight|wt|length|width"
    r"|orientation|size|distance|temp(?:erature)?|ph|hohe|gewicht|poids|sexe|sexo|edad|±|\+/-"
    r"|cluster|community|group|class|stage|stufe|zone|century|jh|jahrhundert|siecle|siglo|soil.*"
    r"|[cm]m|(?:fe)?male|child|adult"
)
# Words that say whose measurement it is or how it was taken, as in "age at death" and "sex_num".
_QUALIFIER = _any_of(
    r"grave burial tomb pit site sample body skeleton individual excavated soil floor house"
    r" min max mean avg total est estimated start end of in at death num code class group cat"
    r" category deg k?g [cm]?m[23²³]? l ha years?"
)
_IDENTIFIER = _any_of(
    r"pit spit square house quadrat cemetery necropolis graberfeld locality station barrow"
    r" mound hoard entity releve lot bag of"
)
_ROW_NUMBER = re.compile(r"(?:row\W*)?(?:n[or°]?|num(?:ber)?|#|(?:f|o|object)?id|index|row)\.?")
_REMARKS = _any_of(
    r"notes? remarks? comments? descriptions? sources? ref(?:erence)?s? bemerkung\w*"
)
_DISTANCE = _any_of(r"dist(?:ances?|anz)? dissimilarit(?:y|ies) km")
_WEIGHT = _any_of(r"weights? w strength similarity score")
_PAIR = re.compile(
    r"source target|src dst|from(.*) to\1|origin destination|ego alter|i j|u v|von nach"
)
_END_OF_PAIR = re.compile(r"(.*?)[ _.-]*(?:[123]|[ _.-][abcijxy])")
_SCALE = re.compile(
    r"[(\[](?:k?g|[cmk]?m[23]?|years?|yrs?|ka|m ?a\.? ?s\.? ?l\.?"
    r"|(?:deg|°) ?[cfnew]?|‰|psu|ppm)[)\]]"
    r"|\b(?:14c|cal ?(?:bc|ad|bp))\b|. bp$"
)
_IN_BRACKETS = re.compile(r" ?[(\[].*[)\]]$")
_STATISTIC = (
    r"mean|average|avg|median[ae]?|mod[ea]|modus|m(?:in|ax)(?:imum)?|sd|std|stdev|variance|range"
    r"|standard (?:deviation|error)|mittel(?:wert)?|moyenne|media|promedio|gemiddelde|среднее|平均"
)
_ENDS_IN_SCALE = re.compile(r"\D+ (?:cm|mm|km|kg|m2|m3|in m)")
_ONE_OF_MANY = re.compile(r"\d| (?:[a-z]|[ivx]+)$")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|_")


def folded(name: object) -> str:
    """``name`` without case, accents or spare spaces."""
    text = str(name)
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def where(names: Sequence[str], test: Callable[[str], bool]) -> list[int]:
    """The positions of the names that pass. A numbered series is judged by one member."""
    stems = [(stem := name.rstrip("0123456789"), stem == name) for name in names]
    members = dict(zip(stems, names, strict=True))
    passing = {stem for stem, name in members.items() if test(name)}
    return [i for i, stem in enumerate(stems) if stem in passing] if passing else []


@lru_cache(maxsize=256, typed=True)
def _words(name: object) -> str:
    """``"GraveID"`` and ``"grave_id"`` are ``"grave id"``."""
    return folded(_WORD_BREAK.sub(" ", str(name)))


def _heading(pattern: re.Pattern[str]) -> Callable[[object], bool]:
    # "Grave" and "GraveID" head a column, but "Grave 7" and "Type B" are one of many.
    return lambda name: not _ONE_OF_MANY.search(x := _words(name)) and bool(pattern.search(x))


def _whole_name(pattern: str) -> Callable[[object], bool]:
    match = re.compile(pattern).fullmatch
    return lambda name: bool(match(folded(name)))


heads_units, heads_types, heads_counts = map(_heading, (_UNIT, _TYPE, _COUNT))
heads_remarks, heads_distances = map(_heading, (_REMARKS, _DISTANCE))
is_nameless = _whole_name(r"|unnamed: \d+(?:\.\d+)?|\.\.\.1")  # as pandas and R fill the gap in
names_statistic = _whole_name(
    r"mean|average|median|percent(?:age)?|%|% of total|mittelwert|moyenne"
)
#: The same, for a name that a unit or a type could have too: "Mode", "Max per plot".
may_name_statistic = _whole_name(rf"(?:{_STATISTIC})\.?(?: \D*)?")
#: Whether a name stands for a total on a line that adds up, and otherwise for data.
may_name_total = _whole_name(r"|all|alle|n|overall|together")
#: Whether a name is one of a series such as "Grave 7".
names_a_unit = _whole_name(
    r"(?:grave|tomb|burial|context|site|pit|layer|level|unit|assemblage|gra[bfv]|befund|tomb[ea])"
    r"[ _.-]*\d.*"
)


def heads_labels(name: object) -> bool:
    return heads_units(name) or heads_types(name)


def heads_weights(name: object) -> bool:
    """Of an edge list."""
    return _heading(_WEIGHT)(name) or heads_counts(name) or heads_distances(name)


def heads_row_numbers(name: object) -> bool:
    return is_nameless(name) or bool(_ROW_NUMBER.fullmatch(_words(name)))


def head_a_pair(first: object, second: object) -> bool:
    """Whether these head the ends of edges: "From" and "To", or "Site 1" and "Site 2"."""
    one, other = _words(first), _words(second)
    if _PAIR.fullmatch(f"{one} {other}".lstrip("# ")):
        return True
    stems = {match[1] if (match := _END_OF_PAIR.fullmatch(x)) else None for x in (one, other)}
    stem = stems.pop()
    return not stems and one != other and (stem in ("node", "vertex") or names_identifier(stem))


def names_identifier(name: object) -> bool:
    """Whether ``name`` says nothing else: "Grave no." does, and "Grave goods" does not."""
    words = _words(name)
    rest = _IDENTIFIER.sub("", _UNIT.sub("", words))
    return rest != words and not re.search(r"\w", rest)


def names_measurement(name: object) -> bool:
    words = _words(name)
    if (bare := _IN_BRACKETS.sub("", words)) and bare != words and names_measurement(bare):
        return True
    # A last letter is a scale or an axis here, as in "depth_m" and "UTM E".
    if _heading(_MEASUREMENT)(re.sub(r" [mxyzen]$", "", words)):
        return True
    core = _QUALIFIER.sub("", words).strip(" .,()") or words
    return bool(
        _ONLY_MEASUREMENT.fullmatch(core) or _SCALE.search(words) or _ENDS_IN_SCALE.fullmatch(words)
    )


def describes_types(name: object) -> bool:
    """Whether a row of this name, such as "Start date" or "Type no", is about the columns."""
    numbers_them = names_identifier(name) and len(_words(name).replace(".", " ").split()) > 1
    return names_measurement(name) or (heads_types(name) and heads_units(name)) or numbers_them


def names_total(name: object) -> bool:
    return bool(_TOTAL.search(folded(name)))
