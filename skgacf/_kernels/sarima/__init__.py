"""Search, estimate and forecast SARIMA models: a regression with seasonal ARIMA errors, in levels or logs."""
