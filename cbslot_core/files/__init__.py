"""Design files in, result files out.

Reading goes through ``decoding``, ``syntax``, ``units`` and ``schema`` to ``design``, and
needs no more than NumPy and SciPy. Writing goes through ``pattern`` and ``summary`` to ``export``,
which leaves it to ``folder`` to replace earlier results safely.
"""
