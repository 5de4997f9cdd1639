"""
Reading the GACF and the S array
================================

Both tables show the order of Takemura's ARMA(1, 1), x(t) = 0.5 x(t-1) + w(t) + w(t-1).
"""

# %%
# For the process itself, the patterns are exact. The GACF is 0 from the corner (1, 1) on, and the S array's column 1 is
# constant on either side of its middle.

import matplotlib.pyplot as plt

from skgacf import ARMAOrderSelector, ARMAProcess, OrderProbabilityDisplay, TableDisplay, gacf, gacf_test, s_array

process = ARMAProcess(phi=[0.5], theta=[1.0])
exact, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
TableDisplay.from_table(gacf(process, 4, 4), corner=(1, 1), ax=left, title="GACF")
TableDisplay.from_table(s_array(process, 3, 3, alternate=True), corner=(1, 1), ax=right, title="S array, alternating")

# %%
# In 200 values they are blurred. The corner rule tests which cells differ from 0, and the classifier weighs them all.

x = process.simulate(200, random_state=0)
sample, (left, middle, right) = plt.subplots(1, 3, figsize=(12, 3.8), layout="constrained")
significant = gacf_test(x, 4, 4).pvalue < 0.05
TableDisplay.from_table(gacf(x, 4, 4), corner=(1, 1), marked=significant, ax=left, title="GACF (* significant)")
TableDisplay.from_table(s_array(x, 3, 3, alternate=True), corner=(1, 1), ax=middle, title="S array, alternating")
OrderProbabilityDisplay.from_estimator(ARMAOrderSelector("learned_gacf", max_p=4, max_q=4), x, ax=right)
print({method: ARMAOrderSelector(method).predict([x])[0].tolist() for method in ("corner", "learned_gacf")})
plt.show()
