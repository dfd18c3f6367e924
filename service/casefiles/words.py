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
WEEK = _any_of("week woche semaine semana settimana tydzien veck viikko недел 주차 週 周", "wk kw se uge uke sem")
YEAR = _any_of("year jahr annee jaar 年", "yr yyyy ano anno rok ar vuosi")
MONTH = _any_of("month monat maand 月", "mois mes mese")
DAY = _any_of("", "day dd tag jour dia giorno dag 日")
LONG_PERIOD = _any_of("month monat maand mens[uai] quart trimest year ann?u[ae]l jahr jaar 月 年", "mois mes ano")
END = _any_of("ending enddat einddat 終了 结束", "end ends ended fin fim fine ende bis hasta until to we")
START = _any_of(
    "start begin commenc inicio debut inizio anfang 開始 开始 week_of$ semana_del? w_c$",
    "from von desde wc monday sunday",
)
PUBLISHED = _any_of("report publi updat melde", "rep")
# The dates of one case, in the order in which they come about.
ONSET = _any_of(
    "onset symptom sintom erkrankung refdatum ziektedag ziekte_dag zachorowan insjukn 発症 发病 발병", "sin_pri"
)
SPECIMEN = _any_of("specimen sampl swab collect prelev preliev muestra coleta abstrich entnahme 採取", "test tested")
CONFIRMED = _any_of("confirm diagnos result bestatig 確定 确诊")
REPORTED = _any_of("report notif meld declar registr segnala zglosz announc publi 報告 公表 报告", "rep entered entry")
OUTCOME = _any_of("death died deces obito discharg recover outcome birth vaccin")
VERSION = _any_of("as_?of version vintage snapshot datenstand", "issue stand")
CASES = _any_of(
    "case detect falle faelle fallzahl positiv confirm infect infekt contag przypad zakaz "
    "gevallen notifi 陽性 感染 确诊 確診 個案 病例 확진 случа",
    "cas casos casi fall pos tapaukset",
)
AMOUNT = _any_of(
    "anzahl aantal nombre numero liczba antal", "value valor valeur wert count counts n number incidence i"
)
NEW = _any_of("daily nouveau nuev nuov incident weekly 新", "new neu neue novo novos nowe nowych nya nieuwe")
CUMULATIVE = _any_of("cumul kumul acumul gesamt to_date 累", "cum total totale totali tot totaal totales")
# These can only mean a running total, whereas "total" may be a sum over places.
RUNNING = _any_of(r"[ck]umul\w* running (year_)?to_date 累\w*", "cum ytd")
RATE = _any_of(
    "% percent inzidenz 100k 100_?000 million proportion anteil", "rate rates per taux tasa taxa tx pct ratio share"
)
SMOOTHED = _any_of(
    r"avg average smooth rolling moving mittel moyenne (7|14)_?(d|t|j) seven_day "
    r"(last|past|previous|letzten|ultim\w+|derniers?)_\d+ \b\d+_(days|tage|dias|jours|giorni|weeks|wochen)\b",
    "mean media ma max maximum",
)
OCCUPANCY = _any_of(
    "in_bed prevalen occup ocupa current(?!_week) attual aktiv in_hospital hospitali[sz]ed ricoverati totale_positivi$ "
    "inpatients belegt belegung bezet inneligg 入院中",
    "active activos actifs icu beds betten camas leitos lits",
)
OTHER = _any_of(
    "death dead deces deced fallec todes morte obito muert zgon 死 "
    "recover genes guarit vaccin impf probable suspect sospett "
    "hospital hosp variazione screening tampon testat tested negativ provider latitude longitude",
    "tests test lat long lon id code fips age alter edad no nr row index geo",
)
ADMISSIONS = _any_of("admission admit hospitali[sz]a hospitalisier ingres einweis opname internac 入院", "hosp adm")
DEATHS = _any_of("death deces deced fallec todes obito muert zgon overled 死", "dead died morti tote")
# The names of columns whose values are places, other parts of one population, and different measures.
PLACES = _any_of(
    "region provin state count(y|ies|ry|ries) district munic commun city kreis bezirk gemein land$ depart canton "
    "prefect borough admin location place area territor hospital facilit school zip post geo jurisdic",
    "ort town ward uf fips",
)
_GROUPS = _any_of("", "age ages agegroup alter altersgruppe edad eta sex sexe sexo gender geschlecht race ethnicity")
PARTS = re.compile(f"{PLACES.pattern}|{_GROUPS.pattern}")
MEASURES = _any_of("indicat indikat metric measure variable parameter statisti merkmal kennzahl", "type target unit")
CODE = _any_of("fips code", "location id iso")
POSITION = _any_of("latitud longitud", "lat long lon lng x y")
IDENTIFIER = _any_of("identif kennung nummer numero 番号 编号 編號", "id uid uuid no nr nu num number folio caseid ref")
CASE_RECORD = _any_of(r"patient paciente notific record registro person", "case caso cas fall epid line unique")
POPULATION = _any_of("population bevolk bevoelk einwohner poblacion populacao popolazione habitant inwoner", "pop")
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


def names_a_total(label: str) -> bool:
    return bool(TOTAL.match(folded(label)))
