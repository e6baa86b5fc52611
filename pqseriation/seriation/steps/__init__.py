"""The steps from a `Problem` to its result: `solve`, `constrain`, `score` and `diagnose`."""

from pqseriation.seriation.steps.constraining import constrain as constrain
from pqseriation.seriation.steps.diagnosing import diagnose as diagnose
from pqseriation.seriation.steps.scoring import Best as Best
from pqseriation.seriation.steps.scoring import score as score
from pqseriation.seriation.steps.solving import resampler_bytes as resampler_bytes
from pqseriation.seriation.steps.solving import solve as solve
from pqseriation.seriation.steps.solving import table_resampler as table_resampler
