"""From the weighed candidates to forecasts and intervals."""
