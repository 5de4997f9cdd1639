"""From raw values to series that are standardized, differenced and free of gaps."""
