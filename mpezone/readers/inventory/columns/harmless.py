"""The columns that are known to have no bearing on exposure: names, ids, dates, remarks and the like."""

import re
from collections.abc import Sequence

from mpezone.readers.inventory.columns.headers import header_words
from mpezone.readers.tables.table import Cell, cell_text


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_DATES = _words("date dates timestamp created modified updated expiry expires issued fecha year")
_REMARKS = _words(
    "remark remarks comment comments note notes description memo info bemerkung bemerkungen kommentar anmerkung "
    "hinweis remarque remarques commentaire commentaires observation observations observaciones observacao "
    "observacoes comentario comentarios opmerking opmerkingen uwagi примечание 备注 備考"
)
_IDS = _words(
    "id ids uid uuid guid fid gid objectid identifier name label tag code cod ref reference serial sn key index "
    "nom nome naam nazwa codigo kennung bezeichnung callsign sign fcc asr"
)
_NUMBERS = _words("no nr num number nummer numero")
_TOPICS = _words(
    "address street road city town suburb village postcode zip zipcode county state province prov region country "
    "district municipality borough market cluster area locality adresse strasse ort plz ville commune departement "
    "direccion endereco municipio cidade ciudad indirizzo comune adres plaats woonplaats gemeente miejscowosc "
    "contact phone telephone email mail url link photo image drawing author engineer surveyor by owner landlord "
    "client customer licence license licensee permit lease account project job phase revision rev version source "
    "make manufacturer mfr vendor supplier brand hersteller fabricant fabricante "
    "type class category structure service status colour color weight wind connector mount bracket time "
    "polarisation polarization polarizacao pol emission modulation bandwidth duplex "
    "earfcn arfcn uarfcn nrarfcn pci psc bsic bcch tac lac mcc mnc cgi ecgi eci enodeb gnodeb enb gnb plmn "
    "sector pos row line item feeder cable coax jumper fibre fiber tma"
)
# What these describe can only lower the level, or does not transmit.
_LOSSES = _words("loss losses attenuation dampfung perte pertes perdida perdidas perda")
_RECEIVING = _words("rx receive receiver reception receiving uplink ul noise")
_TRANSMITTING = _words("tx transmit dl downlink")
_PHRASES = re.compile(
    r"(tower|mast|pole|structure|support|overall|tip|top|bottom) (height|ht)( agl)?|time zone|call sign|"
    r"power (supply|consumption|source)|(dc|ac) power|(rf |dl |tx )?(channel|carrier|ch)( (no|number|id))?|"
    r"(antenna|ant|mount|pipe) position|channel (width|bw)|traffic load.*|data|datum"
)
# A header with one of these words is never taken for a name or a remark.
_MEANINGFUL = re.compile(
    r"power|pwr|watt|e?irp|^erp$|^[km]?w$|^db|leistung|puissance|poten[cz]|vermogen|gain|boost|tilt|inclin|neigung|"
    r"azim|bearing|direction$|angle|height|hohe|hauteur|altura|elevation|altitude|offset|shift|beam|pattern|mimo|"
    r"^count$|^qty$|quantity|anzahl|^(of|per|carriers|channels|radios|ports|antennas|sectors|transmitters|trx|units?)$|"
    r"factor|multi|scale|omni|^lat|^lon|coord|datum|projection|^zone$|hemisphere|freq|extra|additional"
)
_LENGTH_UNITS = _words("m ft feet khz mhz hz kg lb lbs")
_LEVEL = re.compile(r"(?i)[-+]?\d[\d.,]* ?([km]?W|dB[mWid]?)")
_DATE_OR_ADDRESS = re.compile(
    r"(\d{4}-\d\d-\d\d|\d\d? [A-Z][a-z]{2} \d{4}|\d\d?[./]\d\d?[./](19|20)\d\d)([ T][\d:.Z+-]+)?|\S+@\S+\.\w+|https?://\S+"
)


def has_harmless_header(header: str) -> bool:
    """Return whether a header names something that cannot raise a level or move a zone.

    >>> [has_harmless_header(text) for text in ("Licence no.", "Rx gain (dBi)", "Power code", "No. of panels")]
    [True, True, False, False]
    """
    words = [word for word in header_words(header) if not word.isdigit()]
    while words and words[-1] in _LENGTH_UNITS:
        words.pop()
    if not words or words == ["datum"]:  # a date in German, but a coordinate system in English
        return False
    ends, held = {words[0], words[-1]}, set(words)
    if _PHRASES.fullmatch(" ".join(words)) or words[-1] in _DATES or words[0] == "date":
        return True
    if (held & _RECEIVING and not held & _TRANSMITTING) or (held & _LOSSES and not held & {"gain", "power"}):
        return True
    if any(map(_MEANINGFUL.search, words)) or (words[0] in _NUMBERS and len(words) > 1):
        return False
    return bool(ends & (_DATES | _REMARKS | _IDS) or words[-1] in _TOPICS or (ends & _NUMBERS and len(words) > 1)) or (
        words[0] in ("feeder", "cable", "coax", "jumper", "wind", "licence", "license", "contact", "emission")
    )


def is_harmless(header: str, values: Sequence[Cell], row_count: int) -> bool:
    """Return whether a column that is not read is harmless, by its header and its distinct values."""
    texts = [cell_text(value) for value in values]
    words = set(header_words(header))
    if has_harmless_header(header):
        holds_levels = all(map(_LEVEL.fullmatch, texts))  # "+3 dB" is no name, whatever it is headed
        return not holds_levels or bool(words & (_LOSSES | _RECEIVING)) or "power" in words
    if all(map(_DATE_OR_ADDRESS.fullmatch, texts)):
        return True
    if words <= _NUMBERS:  # a row's number, or a remark in the margin
        is_numbering = len(texts) == row_count and texts in (_numbering(0, row_count), _numbering(1, row_count))
        return is_numbering or (not words and not any(char.isdigit() for text in texts for char in text))
    return False


def _numbering(first: int, count: int) -> list[str]:
    return [str(number) for number in range(first, first + count)]
