"""Measurements that are run by hand, outside CI. docs/performance.md holds their results."""

import os
import tempfile

# Before NumPy loads: one BLAS thread, and a cache that starts empty.
os.environ.update(dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"], "1"))
_cache = tempfile.TemporaryDirectory(prefix="bethedge-benchmark-", ignore_cleanup_errors=True)
os.environ["BETHEDGE_CACHE_DIR"] = _cache.name
