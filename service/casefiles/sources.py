"""The public files that a user can ask for by name. No other address is ever fetched."""

import os
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any
from urllib.request import HTTPRedirectHandler, build_opener

from service.casefiles.limits import MOST_BYTES, refuse_size
from service.errors import InputError, quoted


@dataclass(frozen=True)
class Source:
    label: str
    credit: str
    repository: str
    path: str
    keys: tuple[tuple[str, str], ...]
    population: int | None


SOURCES = {
    "flusight": Source(
        "Influenza admissions, US states, weekly",
        "CDC, from the National Healthcare Safety Network",
        "cdcepi/FluSight-forecast-hub",
        "target-data/target-hospital-admissions.csv",
        (("value_column", "value"), ("counts_are", "admissions"), ("by", "location_name")),
        None,
    ),
    "nyc": Source(
        "Past data: COVID-19, New York City, to October 2025",
        "NYC Department of Health and Mental Hygiene",
        "nychealth/coronavirus-data",
        "trends/cases-by-day.csv",
        (("value_column", "CASE_COUNT"),),
        8_336_817,
    ),
    "italy": Source(
        "Past data: COVID-19, Italy, to January 2025",
        "Dipartimento della Protezione Civile, CC BY 4.0",
        "pcm-dpc/COVID-19",
        "dati-andamento-nazionale/dpc-covid19-ita-andamento-nazionale.csv",
        (("value_column", "nuovi_positivi"),),
        60_551_416,
    ),
    "rki": Source(
        "COVID-19, Germany",
        "Robert Koch-Institut, CC BY 4.0",
        "robert-koch-institut/COVID-19_7-Tage-Inzidenz_in_Deutschland",
        "COVID-19-Faelle_7-Tage-Inzidenz_Deutschland.csv",
        (("value_column", "Faelle_neu"), ("where", "Altersgruppe=00+")),
        84_358_845,
    ),
    "rki-influenza": Source(
        "Influenza, Germany",
        "Robert Koch-Institut, CC BY 4.0",
        "robert-koch-institut/Influenzafaelle_in_Deutschland",
        "IfSG_Influenzafaelle.tsv",
        (("value_column", "Fallzahl"), ("where", "Region=Deutschland"), ("where", "Altersgruppe=00+")),
        84_358_845,
    ),
}


class _NoRedirects(HTTPRedirectHandler):
    def redirect_request(self, *arguments: Any) -> None:
        return None


def download(name: str) -> bytes:
    if name not in SOURCES:
        raise InputError("source", f"{quoted(name)} is not a public source.", options=list(SOURCES))
    source = SOURCES[name]
    host = os.environ.get("EPIFAN_SOURCES_URL", "https://raw.githubusercontent.com").rstrip("/")
    try:
        with build_opener(_NoRedirects).open(f"{host}/{source.repository}/HEAD/{source.path}", timeout=15) as reply:
            data = reply.read(MOST_BYTES + 1)
            if len(data) <= MOST_BYTES and reply.length:
                raise HTTPException("cut short")
    except (OSError, HTTPException):
        way_out = f"Get {source.path} from {source.repository} on GitHub, and drop it here."
        raise InputError("source", f"The download failed, so this server may be offline. {way_out}") from None
    refuse_size(len(data))
    return data
