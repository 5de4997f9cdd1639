"""What a SARIMA model has besides its orders, one file for each kind of term."""
