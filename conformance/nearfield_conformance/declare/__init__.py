"""The words in which a family declares its operations and states its requirements."""

from .cases import Case, drawn, listed
from .comparison import Comparison, apart, at_least, below, between, close, norm, published
from .draw import Draw, shortened
from .fault import fault
from .figure import curve, figure
from .neighbours import neighbours
from .operation import Operation, Result, Rule
from .paper import covered, not_covered
from .parameters import Arguments, Choice, Complex, Integer, Per, Real
from .requirement import NUMERICAL, Limit, Subject, requirement
from .standard import Part, fresh_cases, frozen_cases, near_misses, refusals

__all__ = [
    "NUMERICAL",
    "Arguments",
    "Case",
    "Choice",
    "Comparison",
    "Complex",
    "Draw",
    "Integer",
    "Limit",
    "Operation",
    "Part",
    "Per",
    "Real",
    "Result",
    "Rule",
    "Subject",
    "apart",
    "at_least",
    "below",
    "between",
    "close",
    "covered",
    "curve",
    "drawn",
    "fault",
    "figure",
    "fresh_cases",
    "frozen_cases",
    "listed",
    "near_misses",
    "neighbours",
    "norm",
    "not_covered",
    "published",
    "refusals",
    "requirement",
    "shortened",
]
