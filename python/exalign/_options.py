"""The keyword options of each call, for type checkers and editors.

Each is the flag of the same name, which `exalign COMMAND --help` explains. The program checks them.
"""

from collections.abc import Sequence
from datetime import timedelta
from typing import Literal, TypedDict

from ._encoder import Encoder
from ._lines import Corpus, Dictionary, FilePath, Links, Priors
from ._model import Model
from ._progress import ProgressOption

# Seconds, or the program's own spelling, such as "2m30s".
Duration = float | timedelta | str
Direction = Literal["forward", "reverse", "both"]
Order = Literal["source-first", "target-first"]
Symmetrization = Literal[
    "intersect",
    "union",
    "grow-diag",
    "grow-diag-final",
    "grow-diag-final-and",
    "symal-grow-diag",
    "symal-grow-diag-final",
    "symal-grow-diag-final-and",
]


class _Job(TypedDict, total=False):
    progress: ProgressOption
    threads: int


class _Reading(_Job, total=False):
    lowercase: bool
    max_length: int
    encoding: str
    columns: str | Sequence[str | int]
    header: bool
    tokenize: bool
    subwords: Literal["bpe", "sentencepiece"]


class _GoldFormat(TypedDict, total=False):
    gold_base: Literal["auto", 0, 1]
    gold_order: Literal["auto"] | Order
    gold_column: int


class EncoderOptions(TypedDict, total=False):
    encoder: FilePath | Encoder | None
    layer: int
    device: str


class _Aligning(_Reading, _GoldFormat, EncoderOptions, total=False):
    direction: Direction
    symmetrize: Symmetrization
    dictionary: Dictionary
    dictionary_encoding: str
    known: Links
    priors: Priors


class _Classes(TypedDict, total=False):
    source_classes: FilePath
    target_classes: FilePath


class _Training(_Classes, total=False):
    sample: int
    schedule: str
    search: Literal["climb", "exact"]
    classes: int
    estimator: Literal["em", "l0", "loo", "kn", "am"]
    alpha: float
    beta: float
    lambda_: float


class _Tables(_Classes, total=False):
    """Which GIZA++ run or saved model is meant."""

    model: FilePath | Model
    giza: FilePath | Sequence[FilePath]
    source_vocabulary: FilePath
    target_vocabulary: FilePath


class _Search(TypedDict, total=False):
    ibm: Literal[3, 4]
    p1: float
    time_limit: Duration


class ModelOptions(_Aligning, total=False):
    threshold: float


class AlignOptions(ModelOptions, _Training, _Tables, _Search, total=False):
    pass


class TrainOptions(_Aligning, _Training, total=False):
    output: FilePath
    links: FilePath
    links_format: str


class _Audited(_Tables, _Search, total=False):
    """The settings of an audit, which its certificate records."""

    tables: Literal["auto", "matching", "final"]
    iteration: int
    direction: Direction
    rules: Literal["giza", "align"]
    pegging: bool
    cap_null: bool
    first: int


class AuditOptions(_Reading, _GoldFormat, _Audited, total=False):
    certificate: FilePath
    schedule: str
    solver: Literal["bnb", "highs"]
    cuts: Literal["none", "forward", "backward", "both"]
    cut_form: Literal["rounds", "polynomial"]
    exclude_fertilities: bool
    pairs: FilePath
    with_text: bool
    links: FilePath
    climb_links: FilePath
    links_format: str
    symmetrize: Symmetrization
    report: FilePath
    gold: Links


class _Energy(_Reading, total=False):
    objective: Literal["ibm1", "ibm2", "hmm", "hmm-nonparametric"]
    lambda_: float
    dictionary: Dictionary
    dictionary_encoding: str


class CertifyOptions(_Energy, _GoldFormat, total=False):
    method: Literal["dual", "branch", "cuts", "mip", "am"]
    time_limit: Duration
    iterations: int
    rounds: int
    max_memory: int
    certificate: FilePath
    links: FilePath
    report: FilePath
    gold: Links


class VerifyOptions(_Energy, _Audited, total=False):
    work_limit: int


class EvaluateOptions(_Reading, _GoldFormat, total=False):
    alpha: float
    corpus: Corpus


class SymmetrizeOptions(_Job, total=False):
    method: Symmetrization
    reverse_order: Order
