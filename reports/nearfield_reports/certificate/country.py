"""The laboratory's country, which a Digital Calibration Certificate must give (ISO 3166-1)."""

import re
from collections.abc import Mapping

# In common use, though ISO 3166 has no such code or name.
_OTHER_CODES = {"UK": "GB", "EL": "GR"}
_OTHER_NAMES = {"uk": "GB", "usa": "US", "the netherlands": "NL"}
# These end many an address in another country.
_AMBIGUOUS = ("georgia", "jersey")


def country_code(fields: Mapping[str, str]) -> str | None:
    """The stated code, or else that of the country whose English name ends the address.

    None if the fields do not say. Nothing is guessed from a town or a postcode.
    """
    if not fields.keys() & {"country", "address"}:
        return None
    import pycountry

    if stated := fields.get("country"):
        code = _OTHER_CODES.get(stated, stated)
        return code if pycountry.countries.get(alpha_2=code) else None
    last = re.split(r"[,;\n]", fields.get("address", "").strip(" ,;.\n"))[-1].strip().casefold()
    if not last or last in _AMBIGUOUS:
        return None
    for country in pycountry.countries:
        names = (getattr(country, kind, "") for kind in ("name", "common_name", "official_name"))
        if last in map(str.casefold, names):
            return str(country.alpha_2)
    return _OTHER_NAMES.get(last)
