"""The public functions and estimators of SARIMA models."""
