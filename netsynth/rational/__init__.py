"""Z(s): exact arithmetic, typed expressions and the positive-real test."""
