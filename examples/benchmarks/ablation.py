"""What each table gives "learned_gacf": train it briefly, with the other inputs blanked. Needs the extra "train"."""

from common import percent, print_table  # isort: skip

import numpy as np
import pandas as pd
import torch

from skgacf._kernels.decide.gacf_inputs import CORNER, N_INPUTS, S_ARRAY, SIGN
from skgacf._training import gacf
from skgacf._training.arma_simulation import PRIOR
from skgacf._training.command import join

SHARDS, EPOCHS = 8, 3
TABLES = {"GACF": range(SIGN, CORNER), "corner statistics": range(CORNER, S_ARRAY), "S array": range(S_ARRAY, N_INPUTS)}
CHOICES = [["GACF", "corner statistics", "S array"], ["GACF", "corner statistics"], ["GACF"], ["S array"]]

inputs, cells, experts = join(map(gacf.simulate_shard, range(SHARDS)), SHARDS * gacf.SHARD)
held_back = slice(gacf.SHARD)
rows = {}
for tables in CHOICES:
    blanked = inputs.copy()
    for name in TABLES.keys() - tables:
        blanked[:, TABLES[name]] = 0
    weights = {name: torch.from_numpy(array) for name, array in gacf.fit(blanked, cells, experts, EPOCHS).items()}
    scores, _ = gacf.forward(weights, torch.from_numpy(blanked[held_back]), torch.from_numpy(cells[held_back]))
    chosen = (scores.numpy() + np.log(PRIOR).ravel()).argmax(axis=1)
    rows[", ".join(tables)] = {"% right": percent(chosen == cells[held_back])}
print_table(pd.DataFrame(rows).T.rename_axis("the length, and"))
