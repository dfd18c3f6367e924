"""What column names tend to mean, in the languages of the larger agencies."""

import re
import unicodedata


def folded(text: str) -> str:
    """Lower case, without accents, and with camelCase and punctuation as spaces."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|%", letters))


def _any_of(parts: str, words: str = "") -> re.Pattern[str]:
    """`parts` may lie inside a longer word; `words` stand alone."""
    whole = [rf"\b{word}\b" for word in words.split()]
    return re.compile("|".join(part.replace("_", " ") for part in (*parts.split(), *whole)))


DATE = _any_of("date datum fecha timestamp onset 日 дата", "data day days jour dia tag dag giorno time t dt dato paiva")
WEEK = _any_of("week woche semaine semana settimana tydzien vecka viikko 週 周", "wk kw se uge uke")
YEAR = _any_of("year jahr annee jaar 年", "yr ano anno rok ar vuosi")
MONTH = _any_of("month monat maand 月", "mois mes mese")
DAY = _any_of("", "day tag jour dia giorno dag 日")
END = _any_of("ending", "end fin ende to")
CASES = _any_of(
    "case falle faelle fallzahl positiv confirm infect infekt contag przypad zakaz "
    "gevallen notifi 陽性 感染 确诊 확진 случа",
    "cas casos casi fall pos tapaukset",
)
AMOUNT = _any_of(
    "anzahl aantal nombre numero liczba antal", "value valor valeur wert count counts n number incidence i"
)
NEW = _any_of("daily nouveau nuev nuov incident weekly 新", "new neu neue novo novos nowe nowych nya nieuwe")
CUMULATIVE = _any_of("cumul kumul acumul gesamt to_date 累", "cum total totale totali tot totaal totales")
RATE = _any_of(
    "% percent inzidenz 100k 100_?000 million proportion anteil", "rate rates per taux tasa taxa tx pct ratio share"
)
SMOOTHED = _any_of(r"avg average smooth rolling mittel moyenne (7|14)_?(d|t|j) seven_day", "mean media ma")
OCCUPANCY = _any_of(
    "in_bed prevalen occup current attual aktiv in_hospital hospitali[sz]ed ricoverati totale_positivi$",
    "active activos actifs icu beds",
)
OTHER = _any_of(
    "death dead deces deced fallec todes morte obito muert zgon 死 "
    "recover genes guarit vaccin impf probable suspect sospett "
    "hospital hosp variazione screening tampon testat tested negativ provider latitude longitude",
    "tests test lat long lon id code fips age alter edad no nr row index geo",
)
POPULATION = _any_of("population bevolk bevoelk einwohner poblacion populacao popolazione", "pop")
TOTAL = re.compile(
    r"(grand )?(totals?|totale|totaal|all|alle|gesamt|insgesamt|sum|summe|tous|todos|overall|national|world)\b|00$"
)
MONTHS = (
    "jan ene gen sty",
    "feb fev lut",
    "mar maa mrt mrz maer",
    "apr avr abr kwi",
    "may mai mag mei maj",
    "jun juin giu cze",
    "jul juil lug lip",
    "aug aou ago sie",
    "sep set wrz",
    "oct okt ott out paz",
    "nov lis",
    "dec dez dic gru",
)
