"""One series' fitted model: what is stored of it, its simulation and its hand-over to statsmodels."""
