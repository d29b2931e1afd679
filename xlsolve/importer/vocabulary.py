"""What the rows and columns around a flow matrix are called, and their national-accounts codes."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache

from xlsolve.importer.codes import spelling, split


class Role(Enum):
    PART = "a part of another line"
    TOTAL = "a total"
    OUTPUT = "output"
    SUPPLY = "total supply or use"
    VALUE_ADDED = "value added"
    COMPENSATION = "compensation of employees"
    WAGES = "wages and salaries"
    CONTRIBUTIONS = "employers' contributions"
    DEPRECIATION = "depreciation"
    SURPLUS = "operating surplus"
    PRODUCT_TAXES = "taxes on products"
    OTHER_TAXES = "taxes on production"
    IMPORTS = "imports"
    ADJUSTMENT = "an adjustment"
    MEMO = "employment or capital"
    HOUSEHOLDS = "household consumption"
    INVESTMENT = "investment"
    FINAL_USE = "another final use"


_TOTAL = r"^(sub ?|grand )?total[se]?\b|\b(sub)?total$|^sum$|^итого|^всего|\b(итого|всего)$|insgesamt|zusammen|^summe"
_TAX = r"(\btax(es)?\b|subsid|налог|субсиди|steuer|abgaben|subvention|\bimpots|impuestos)"
_IMPORT = r"\bimport(s|ed|e|ations?|aciones)?\b|импорт|einfuhr"

# Each role has a pattern for names and one for codes. The first role that fits is taken.
_ROWS = {
    Role.PART: (r"^(of which|в том числе|в т ч|из них|из нее|darunter|dar|dont)\b", ""),
    Role.SUPPLY: (r"^(total )?(supply|resources)( at\b|$)|ресурс(ы|ов)( в |$)|aufkommen|des ressources", "supbp|tsbp"),
    Role.VALUE_ADDED: (
        r"^(total |gross )*value added|^gva\b|^gdp\b|добавленн\w+ стоимост|bruttowertsch|"
        r"^valeur ajoutee|^valor anadido",
        "b1g|b1gq|gva|valu|va|vabas",
    ),
    Role.MEMO: (
        r"^net value added|nettowertsch|^employment$|^employed|hours worked|capital stock|численность",
        "b1n|emp",
    ),
    Role.COMPENSATION: (
        r"compensation of employees|(employees?|labou?r) (compensation|costs?|income)|^compensation$|^labou?r$|"
        r"оплата труда|arbeitnehmerentgelt|remuneration des salaries|remuneracion de (los )?asalariados",
        "d1|labr|coe",
    ),
    Role.WAGES: (r"^(gross |total )?(wages|salaries)|заработная плата|^зарплата|lohne|^salaires|^sueldos", "d11"),
    Role.CONTRIBUTIONS: (r"^employers?\b.* contributions|^social contributions|^отчисления на соц", "d12"),
    Role.SURPLUS: (
        r"operating surplus|mixed income|^(gross |net )?profits?$|прибыль|смешанн\w+ доход|betriebsuberschuss|"
        r"^excedente?\b|revenu mixte",
        r"b[23][gn]?(a?b?3[gn])?|gos|gops|nops",
    ),
    Role.DEPRECIATION: (
        r"consumption of fixed capital|capital consumption|^depreciation|потребление основного капитала|^амортизаци|"
        r"abschreibungen|consommation de capital fixe|consumo de capital fijo",
        "k1|p51c|cfc",
    ),
    Role.PRODUCT_TAXES: (
        rf"{_TAX}.*(products\b|продукты|produits|productos)|^guter(steuern|subvention)|^import (duties|taxes)",
        r"d21([xm]*d?31)?|d31|txs\w*fnl|txsp|taxsub|tls",
    ),
    Role.OTHER_TAXES: (
        rf"{_TAX}.*(production|производство|produccion)|produktionsabgaben|"
        r"^(less |net |other |indirect |чистые |другие )*(taxes|subsidies|налоги|субсидии)\b",
        r"d29([xm]*d?39)?|d39|d2[xm]*d?3|otxs",
    ),
    Role.ADJUSTMENT: (
        r"cif ?fob|сиф ?фоб|purchases (abroad|on the domestic)|покупки (не)?резидентов|international transport margins",
        "p33|p34|inttt?m|cifob|purr|purnr",
    ),
    Role.TOTAL: (
        r"intermediate (consumption|use|inputs?|demand)(?!.*import)|промежуточное потребление",
        "p2(pp|adj)?|iifob",
    ),
    Role.IMPORTS: (
        rf"^(total |use of |less |competing |complementary |intermediate |использование |verwendung der )*({_IMPORT})"
        r"(?! (and export|agen|trade))",
        r"p7\w*|imp|impo",
    ),
    Role.OUTPUT: (
        r"^(total |gross |domestic |industry |australian )*(output|production)($| (at|basic|by|of (industr|product)))|"
        r"^total inputs?$|^(валовой |валовый |всего |итого )?выпуск($| (в|отрасл|товаров|продук|всего))|"
        r"^валовая продукция|^produktionswert|^production (des branches|au prix)|^produccion($| a precios)",
        "p1|go",
    ),
}
_COLUMNS = {
    Role.PART: _ROWS[Role.PART],
    Role.SUPPLY: (
        r"^total (uses?|demand|supply|commodity output|product output)($| at)|^(итого|всего) использован|"
        r"^gesamte verwendung|^total des emplois$",
        "tu",
    ),
    Role.OUTPUT: _ROWS[Role.OUTPUT],
    Role.IMPORTS: _ROWS[Role.IMPORTS],
    Role.ADJUSTMENT: (r"abroad|non ?residents|за рубежом|нерезидент", "dpabr|consabr|consnonres|p33|p34"),
    Role.FINAL_USE: (
        r"^(?!.*households? and).*(non ?profit|npish)|некоммерческ|ohne erwerbszweck|isblsm",
        r"p3\d?s1[35]?|p3|p5[23]?\w?|p52p53|p6\w*|npish|ggfc|invnt|expo?|cons(np|g)|inven",
    ),
    Role.HOUSEHOLDS: (
        r"^(private )?households?$|households?\b.*(consumption|expenditure)|(consumption|expenditure).*household|"
        r"^(personal|private) (final )?consumption|(расходы|потреблени).*(домашних хозяйств|домохозяйств|населения)|"
        r"^домашни[ех] хозяйства?$|^домохозяйства$|private[rn]? haushalte|^menages$|"
        r"consommation.*menages|consumo.*hogares",
        "p31?s14|hfce|consh",
    ),
    Role.INVESTMENT: (
        r"fixed capital formation|(fixed|gross) investment|^investments?$|накопление основного капитала|^инвестиции|"
        r"anlageinvestitionen|formation brute de capital fixe|formacion bruta de capital fijo",
        "p51g?|gfcf|fbcf",
    ),
}
_OTHER_FINAL_USE = re.compile(
    r"^(total )?exports?\b|экспорт|inventories|valuables|запасов|ценностей|(final|government) (consumption|use|demand)|"
    r"consumption expenditure|^government$|конечно\w+ (потребл|использ|спрос)|^расходы|capital formation|накопление"
)
_TOTAL_CODE = re.compile(r"total|tot|totca|ttlintfnl|intfnl|tfu|tfinu|t00\d")


@lru_cache(maxsize=1 << 16)
def plain(text: str) -> str:
    """Lower case, with no accents or punctuation."""
    letters = re.sub("[\u0300-\u0305\u0307-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", letters)))


def row_role(texts: Iterable[str], by_code: bool = True) -> Role | None:
    return _role(tuple(texts), True, by_code)


def column_role(texts: Iterable[str], by_code: bool = True) -> Role | None:
    return _role(tuple(texts), False, by_code)


def mentions_imports(text: str) -> bool:
    return re.search(rf"^imp\b|{_IMPORT}", plain(text)) is not None


@lru_cache(maxsize=1 << 16)
def _role(texts: tuple[str, ...], of_row: bool, by_code: bool) -> Role | None:
    """Names come before codes, since one office's P1 is output and another's is wages."""
    roles = _ROWS if of_row else _COLUMNS
    names = [plain(split(text)[1] or text) for text in texts]
    codes = [re.sub(r"\W", "", spelling(text)) for text in texts]
    for role, (pattern, _) in roles.items():
        if any(re.search(pattern, name) for name in names):
            return role
    if any(re.search(_TOTAL, name) for name in names) or "_T" in texts or any(map(_TOTAL_CODE.fullmatch, codes)):
        return Role.TOTAL
    for role, (_, pattern) in roles.items() if by_code else ():
        if any(code and re.fullmatch(pattern, code) for code in codes):
            return role
    return Role.FINAL_USE if not of_row and any(map(_OTHER_FINAL_USE.search, names)) else None
