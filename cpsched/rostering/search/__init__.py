"""The fast path for rosters: price-guided rebuilding of one employee's row at a time, in compiled kernels."""
