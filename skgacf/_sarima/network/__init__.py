"""From the candidates' scores to their probabilities."""
