"""All that reaches into numba beyond ``numba.njit``, ``numba.types``, ``numba.config`` and ``numba.extending``.

There are two ways to compile, with the same results. ``tuned`` starts sooner, but it and its parts (``pipeline``,
``lowering``, ``linking`` and ``cache``) lean on private names, and a change to one of those can crash the process. So
they are imported only on a release of numba that they were tested with. Every other release gets ``standard``.

``emit`` and ``events`` serve both ways. They keep to what numba's extensions in general rely on.
"""

import numba

# docs/development.md says how to test another release.
TESTED_RELEASES = (
    "0.61.0",
    "0.61.2",
    "0.62.0",
    "0.62.1",
    "0.63.0",
    "0.63.1",
    "0.64.0",
    "0.65.0",
    "0.65.1",
    "0.66.0",
    "0.67.0",
    "0.68.0",
    "0.68.1",
)

IS_TESTED = numba.__version__ in TESTED_RELEASES
