"""Speed and memory, as ratios to a peer or a floor in the same run. See docs/performance.md."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the rotorsight command sets it
