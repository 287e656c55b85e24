"""The array type that every statistic takes and returns."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
