"""The results of the jobs. Each field is a key of the command's `--json`, which its page in the manual explains.

A key that is a Python keyword gets a trailing underscore. A key that the program left out is None, or an empty list.
"""

import json
from dataclasses import dataclass, field, fields, is_dataclass
from functools import partial
from types import UnionType
from typing import TypeVar, cast, get_args, get_origin

_Result = TypeVar("_Result")


@dataclass(frozen=True, kw_only=True)
class TrainResult:
    """What training reported: `Model.summary`."""

    method: str
    direction: str
    pairs: int
    trained_on: int
    unmatched: int
    skipped_empty: int
    skipped_long: int
    fell_back: int
    unproven: int
    entries: int
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Scores:
    """How well links match gold links, as fractions of 1. `aer` is the alignment error rate."""

    aer: float
    precision: float
    recall: float
    f1: float


@dataclass(frozen=True, kw_only=True)
class EvaluateResult(Scores):
    """The result of `evaluate`."""

    alpha: float
    f_alpha: float
    pairs: int
    links: int
    sure: int


@dataclass(frozen=True, kw_only=True)
class AuditTotals:
    """What the exact search found on some pairs. Losses are in nats."""

    pairs: int
    proven: int
    stopped: int
    infeasible: int
    skipped: int
    search_errors: int
    error_rate: float
    null_cap_errors: int
    zero_probability_errors: int
    mean_loss: float
    max_loss: float
    score_mismatches: int
    branched: int
    search_seconds: float


@dataclass(frozen=True, kw_only=True)
class AuditBand(AuditTotals):
    """The totals for the pairs of some lengths."""

    from_: int
    to: int


@dataclass(frozen=True, kw_only=True)
class AuditDirection(AuditTotals):
    """The totals for one direction."""

    direction: str
    by_length: list[AuditBand] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class AuditGold:
    """The scores of the climber's links and of the optimal ones."""

    links: str
    pairs: int
    climb: Scores
    optimal: Scores


@dataclass(frozen=True, kw_only=True)
class AuditResult(AuditTotals):
    """The result of `audit`, summed over its directions."""

    ibm: int
    rules: str
    climbed_here: bool
    missing: int
    solver: str
    cap_null: bool
    directions: list[AuditDirection] = field(repr=False)
    gold: list[AuditGold] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class CertifyRound:
    """One linear programme of the method "cuts"."""

    lp_bound: float
    lower_bound: float
    energy: float
    cuts: int
    seconds: float


@dataclass(frozen=True, kw_only=True)
class CertifyResult:
    """The result of `certify`. The bounds are None where the method gives none."""

    energy: float
    lower_bound: float | None
    ratio: float | None
    gap: float | None
    optimal: bool
    objective: str
    lambda_: float
    dictionary_entries: int
    lowercase: bool
    max_length: int
    pairs: int
    skipped: int
    method: str
    bound_source: str | None
    certified_bound: float | None
    entries: int
    am_energy: float
    am_entries: int
    aer: float | None = None
    am_aer: float | None = None
    stopped: str
    seconds: float
    rounds: list[CertifyRound] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class AuditSettings:
    """The options of the audit that wrote a certificate."""

    source: str
    ibm: int
    direction: str
    cap_null: bool
    first: int
    max_length: int
    pegging: bool
    iteration: int
    tables: str
    p1: float
    rules: str
    lowercase: bool
    tokenize: bool
    subwords: str
    columns: str
    header: bool


@dataclass(frozen=True, kw_only=True)
class VerifyResult:
    """The result of `verify`, which is true if the certificate holds. Otherwise only `reason` is set."""

    valid: bool
    reason: str | None = None
    pairs: int | None = None
    skipped: int | None = None
    lowercase: bool | None = None
    max_length: int | None = None
    # For a certificate from certify:
    energy: float | None = None
    lower_bound: float | None = None
    ratio: float | None = None
    gap: float | None = None
    optimal: bool | None = None
    objective: str | None = None
    lambda_: float | None = None
    dictionary_entries: int | None = None
    # For a certificate from audit:
    proven: int | None = None
    stopped: int | None = None
    infeasible: int | None = None
    search_errors: int | None = None
    max_gap: float | None = None
    settings: AuditSettings | None = None

    def __bool__(self) -> bool:
        return self.valid


def decode(kind: type[_Result], text: bytes) -> _Result:
    """Return the dataclass that the program's JSON stands for."""
    return cast(_Result, _convert(kind, json.loads(text)))


def _convert(kind: object, value: object) -> object:
    if isinstance(kind, UnionType):  # X | None
        kind = get_args(kind)[0]
    if isinstance(value, list) and get_origin(kind) is list:
        return list(map(partial(_convert, get_args(kind)[0]), value))
    if isinstance(value, dict) and isinstance(kind, type) and is_dataclass(kind):
        present = [(f, key) for f in fields(kind) if (key := f.name.rstrip("_")) in value]
        return kind(**{f.name: _convert(f.type, value[key]) for f, key in present})
    return float(value) if isinstance(value, int) and kind is float else value
