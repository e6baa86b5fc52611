"""Combinatorial problems that several searches reduce to, solved with SciPy's `milp`."""
