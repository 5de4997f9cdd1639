"""Tables that speak about a chunk of series, computed from the series or read back from features."""
