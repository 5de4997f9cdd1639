"""From a chunk of series to their fitted candidates."""
