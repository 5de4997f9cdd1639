"""Search, estimate and forecast whole models: a regression with seasonal ARIMA errors, in levels or logs."""
