"""Eight doubles as one value, arrays of such values, and small symmetric systems."""
