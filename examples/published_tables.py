"""
The published tables
====================

Reproduce tables of Woodward and Gray (1981) and Takemura (1984).
"""

import pandas as pd

from skgacf import ARMAProcess, gacf_test, gpac, s_array

example_1 = ARMAProcess(phi=[1.34, -0.65])
example_2 = ARMAProcess(phi=[1.5, -1.21, 0.455], theta=[0.2, 0.9])
example_3 = ARMAProcess(phi=[0.5, -0.5], theta=[-1.0])


def rejections(process):
    """In how many of 100 trials of length 200 Corollary 3.1 rejects each order at level 0.1."""
    return sum(gacf_test(x, 7, 7).pvalue < 0.1 for x in process.simulate(200, 100, random_state=0))


tables = {
    "Woodward and Gray, Table 4: the GPAC of an AR(2)": gpac(example_1, 8, 5),
    "Table 6: the GPAC of an ARMA(3, 2)": gpac(example_2, 8, 5),
    "Table 8: its alternating S array": s_array(example_2, 6, 7, alternate=True),
    "Table 10: an ARMA(2, 1) whose GPAC column is constant too early": gpac(example_3, 6, 4),
    "Table 11: column 2 of its S array is not": s_array(example_3, 2, 4)[[2]],
    "Takemura, Table 1, with new draws: an ARMA(1, 1)": rejections(ARMAProcess([0.5], [1.0])),
    "Table 2: an ARMA(3, 3)": rejections(ARMAProcess([0.5, -0.5, 0.25], [0.5, 1.0, 0.5])),
}
with pd.option_context("display.width", 120, "display.precision", 3):
    for title, table in tables.items():
        print(title, table, sep="\n", end="\n\n")
