"""The report fields of ISO/IEC 17025:2017, 7.8, that only the laboratory can supply."""

from typing import NamedTuple


class Field(NamedTuple):
    """A key of a plan's `[certificate]` table. A certificate that lacks a `clause` is a draft."""

    name: str
    label: str
    example: str
    clause: str = ""


FIELDS = (
    Field("id", "Certificate number", "2026-0042", "7.8.2.1 d"),
    Field("title", "Title", "Certificate of calibration"),
    Field("replaces", "Replaces certificate", "2026-0041"),
    Field("amendment", "What changed, and why", "The serial number was wrong."),
    Field("laboratory", "Laboratory", "EMC bench 2", "7.8.2.1 b"),
    Field("address", "Laboratory address", "Street, postcode and town", "7.8.2.1 b"),
    Field("country", "Country code", "DE"),
    Field("location", "Place of the work", "Shielded room 1, at the laboratory", "7.8.2.1 c"),
    Field("customer", "Customer", "Name and contact details", "7.8.2.1 e"),
    Field("item", "Item", "160 mm loop, serial 7", "7.8.2.1 g"),
    Field("manufacturer", "Manufacturer", "Made in house"),
    Field("serial", "Serial number", "7"),
    Field("item_condition", "Condition of the item", "Undamaged, not adjusted", "7.8.2.1 g"),
    Field("received", "Date of receipt", "2026-03-02"),
    Field("performed", "Date of the work", "2026-03-04", "7.8.2.1 i"),
    Field("performed_until", "End of the work", "2026-03-05"),
    Field("issued", "Date of issue", "2026-03-06", "7.8.2.1 j"),
    Field("conditions", "Ambient conditions", "23 degC, 45 % relative humidity", "7.8.4.1 b"),
    Field("traceability", "Traceability", "Analyser and kit, their certificates", "7.8.4.1 c"),
    Field("deviations", "Deviations from the method", "None", "7.8.2.1 n"),
    Field("remarks", "Remarks", "Any other text"),
    Field("authorised_by", "Authorised by", "Name and function", "7.8.2.1 o"),
)
DATES = ("received", "performed", "performed_until", "issued")
BY_NAME = {field.name: field for field in FIELDS}
