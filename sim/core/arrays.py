"""Array types and the engine's fixed dimensions.

Simulated arrays are float32 and ordered [age, sex, year, trajectory], so that each age is one
contiguous column for the warehouse. An axis of length 1 means "the same for all".
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]

OPEN_AGE = 110
AGES = np.arange(OPEN_AGE + 1)
SEXES = ("female", "male")
FEMALE, MALE = 0, 1

# Trajectories are drawn a block at a time. Another size would change what every seed gives.
BLOCK = 250
