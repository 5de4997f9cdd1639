"""The exact Gaussian likelihood, which every fit is scored by."""
