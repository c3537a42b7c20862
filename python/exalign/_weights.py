"""From the vectors of a pair's words to log weights on its links. This module needs torch.

As in SimAlign (Jalili Sabet et al., 2020), words with like vectors are taken for translations. The
evidence here is a weight and not a decision, so that the aligner can set it against the corpus
and the word order. Let s(i,j) be the cosine of the vectors of source word i and target word j. Then

    w(i,j) = RIVALRY · (ln P(j | i) + ln P(i | j)) / 2  +  LIKENESS · s(i,j)  +  OFFSET

where P is the softmax of s / TEMPERATURE over a row or a column. The first term favours words that
are each other's best match, and the second those whose match is good in itself. A word without a
link has the weight 0, so OFFSET trades precision for recall. The constants were chosen once, with
multilingual BERT, on the six sets of the benchmarks.
"""

import torch
from torch.nn.functional import normalize

from ._errors import ExalignError
from ._vectors import Sentence

TEMPERATURE = 0.1
RIVALRY = 6.0
LIKENESS = 8.0
OFFSET = 9.0
# No link weighs less, so that strong evidence from the corpus can still win. Most links have this weight.
FLOOR = -10.0


def priors_line(source: Sentence, target: Sentence) -> str:
    """Return the pair's line for --priors. The links of a word that the encoder cannot read weigh 0."""
    if not source.positions or not target.positions:
        return ""
    similarity = _directions(source.vectors) @ _directions(target.vectors).T
    scaled = similarity / TEMPERATURE
    mutual = (scaled.log_softmax(0) + scaled.log_softmax(1)) / 2
    weights = torch.zeros(source.length, target.length)
    rows, columns = torch.tensor(source.positions), torch.tensor(target.positions)
    weights[rows[:, None], columns] = RIVALRY * mutual + LIKENESS * similarity + OFFSET
    if not weights.isfinite().all():
        raise ExalignError("the encoder's vectors are not finite numbers; try dtype float32")
    above = weights > FLOOR
    listed = zip(above.nonzero().tolist(), weights[above].tolist(), strict=True)
    return " ".join([*(f"{i}-{j}:{weight:.1f}" for (i, j), weight in listed), f"*:{FLOOR:g}"])


def _directions(vectors: torch.Tensor) -> torch.Tensor:
    """Return unit vectors without the sentence's mean.

    The mean says which language this is, and not what a word means. In some encoders it is so
    large that all cosines are near 1, so taking it off also lets one temperature serve them all.
    """
    units = normalize(vectors)
    return normalize(units - units.mean(0))
