"""SARIMA models: the search, its network, the estimates and the forecast mixture."""
