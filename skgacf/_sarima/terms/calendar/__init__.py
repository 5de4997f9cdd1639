"""Calendar effects: regressors that follow from the dates of a series."""
