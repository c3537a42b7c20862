"""Word alignment with proofs.

    >>> import exalign
    >>> alignments = exalign.align("examples/en-es.txt")
    >>> alignments[0].links[:2]
    [(0, 0), (1, 1)]

The work is done by the exalign program, which comes with this package. Options have the names of
its flags, and the fields of results have the names of its JSON keys.
"""

from ._alignment import Alignment
from ._encoder import Encoder
from ._errors import ExalignError, ExalignWarning, OptionError
from ._jobs import align, audit, certify, evaluate, symmetrize, train, verify
from ._model import Model
from ._progress import Progress
from ._results import AuditResult, CertifyResult, EvaluateResult, TrainResult, VerifyResult

__all__ = [
    "Alignment",
    "AuditResult",
    "CertifyResult",
    "Encoder",
    "EvaluateResult",
    "ExalignError",
    "ExalignWarning",
    "Model",
    "OptionError",
    "Progress",
    "TrainResult",
    "VerifyResult",
    "align",
    "audit",
    "certify",
    "evaluate",
    "symmetrize",
    "train",
    "verify",
]


def __getattr__(name: str) -> str:
    """Look `__version__` up on demand, since that takes longer than the rest of the import."""
    if name != "__version__":
        raise AttributeError(f"module 'exalign' has no attribute {name!r}")
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version("exalign")
    except PackageNotFoundError:
        return "devel"
