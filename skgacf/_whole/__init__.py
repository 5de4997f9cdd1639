"""The whole model: from a chunk of series to candidates, their probabilities, coefficients and forecasts."""
