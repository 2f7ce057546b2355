"""The words for units, in lower case and without accents."""

from experiments.reading.text.spelling import word_set

HOURS_IN = {
    "s": 1 / 3600,
    "min": 1 / 60,
    "h": 1,
    "days": 24,
    "weeks": 168,
    "months": 730,
    "years": 8760,
}
"""A year is 365 days and a month its twelfth, as is usual in reliability work."""

CLOCK = {
    "s": "s sec secs second seconds seg segundo segundos seconde secondes sekunde sekunden 秒",
    "min": "min mins mn minute minutes minuto minutos minuten minuti minuty minut мин 分 分钟",
    "h": "h hr hrs hour hours hora horas heure heures std stunde stunden betriebsstunden bh ora ore "
    "uur uren godz godzin godziny hod hodin hodiny tim timmar timer saat ч час часы часов "
    "小时 小時 时 時間 oh fh",
    "days": "d day days dia dias j tg jour jours tag tage tagen gg giorno giorni dag dagen dagar dager "
    "dni dzien den dny nap gun дн дни день днеи сут 天 日",
    "weeks": "w wk wks week weeks sem semana semanas semaine semaines woche wochen settimana "
    "settimane weken tydzien tygodnie tyg нед 周 週",
    "months": "mo mos mth mths month months mes meses mois monat monate monaten mese mesi maand "
    "maanden mies miesiac miesiace mesic mesice мес 月 个月",
    "years": "y yr yrs year years annum ano anos an ans annee annees jahr jahre jahren anno anni "
    "jaar jaren rok lat lata roky год лет 年",
}

KILOMETRES_IN = {"km": 1, "miles": 1.609344}
DISTANCE = {
    "km": "km kms kilometre kilometres kilometer kilometers quilometros kilometros км 公里",
    "miles": "mi mile miles",
}

COUNTS = {
    "cycles": "cycle cycles ciclo ciclos zyklen cicli cykle 次",
    "starts": "start starts",
    "revolutions": "rev revs revolutions",
    "landings": "landings",
    "operations": "ops operations",
    "tonnes": "tonnes tons",
    "shifts": "shift shifts turno turnos schicht schichten",
    "periods": "period periods",
    "working days": "workday workdays",
    "man-hours": "manhour manhours mh",
    "man-days": "manday mandays",
}
"""These measure use or work, and convert to nothing else."""

COMPOUNDS = {
    r"(?:man|person|labou?r|crew)[ -]?(?:hours?|hrs?|h)\b": "manhours",
    r"(?:homem|homens|hombres?)[ -]horas?|(?:horas?|heures?)[ -](?:homem|hombre|homme)": "manhours",
    r"(?:man|person)[ -]?(?:days?|d)\b": "mandays",
    r"(?:working|work|business)[ -]days?\b|dias uteis|jours ouvres|arbeitstagen?": "workdays",
    r"\[?h+\]?:mm(?::ss)?": "h",
    r"\bt ?(?=€)|\bmiles de |\bmilliers d\W": "k ",
    r"^w (?=\S)": "",
    r"(?<=[€$£]) ?mn\b": " m",
    r"percentage points?|\bp\.? ?p\b": "%",
    r"(?<=%) ?(?:[pa]\.? ?a\b\.?|annually|a year)": "/year",
    r"r\$ ?mil\b|mil r\$|mil reais": "k r$",
}
"""Several words that name one unit, as patterns."""

CURRENCIES = {
    "€": "€ eur euro euros",
    "$": "$ dollar dollars dolar dolares",
    "US$": "us$ u$s usd 美元",
    "R$": "r$ brl reais",
    "C$": "c$ ca$ can$ cad",
    "A$": "a$ au$ aud",
    "£": "£ gbp pounds",
    "¥": "¥",
    "CNY": "cny rmb yuan 元",
    "JPY": "jpy yen 円",
    "₹": "₹ inr rs",
    "zł": "zł zl pln",
    "Kč": "kc czk",
    "Ft": "huf",
    "kr": "kr",
    "₽": "₽ rub \u0440\u0443\u0431",
    "₩": "₩ krw",
    "₺": "₺ try tl",
    "RON": "ron lei",
    "NZD": "nzd nz$",
    "SGD": "sgd s$",
    "HKD": "hkd hk$",
    "MXN": "mxn mx$",
    **{
        code: code.lower()
        for code in word_set("CHF SEK NOK DKK ZAR AED SAR QAR ARS CLP COP PEN IDR MYR THB TWD NGN")
    },
}
SIGN_OF = {
    **dict.fromkeys(
        ["US$", "C$", "A$", "R$", "NZD", "SGD", "HKD", "MXN", "ARS", "CLP", "COP"], "$"
    ),
    **dict.fromkeys(["CNY", "JPY"], "¥"),
    **dict.fromkeys(["SEK", "NOK", "DKK"], "kr"),
}
"""Signs that several currencies share. Beside one of those, the bare sign means that one."""

MULTIPLIERS = {
    1e3: "k thousand thousands 000 000s milhares milliers tausend tsd tys tis тыс 千",
    1e4: "万 萬",
    1e6: "m mm mio mln million millions millionen milhao milhoes millones млн 百万",
}

NUMBERS = word_set(
    "half two three four six eight ten twelve hundred hundreds billion billions bn mrd mil mille "
    "lakh lakhs crore crores cent cents pence"
)
"""These change a unit's size, but are not read, so a label with one is no known unit."""

PERCENT = frozenset(["%", "percent", "percentage", "pct", "prozent", "porcento"])

REMARKS = word_set(
    """
    in em en of de du x a the at to as per each total net gross ex excl incl vat tax approx about
    est estimate estimated avg average mean typical nominal real expected planned actual current now
    today present new old initial start max maximum minimum optional required input assumed
    operating operation running run service calendar elapsed flight engine machine use virtual
    prices price cost time duration life weibull fit fitted oem vendor see note ref unit units
    operacao funcionamiento fonctionnement
    """
)
"""Words that say something about a column without naming a unit, as in "(operating hours, est.)"."""
