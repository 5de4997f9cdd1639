"""The two shipped classifiers: their inputs, their layers and their weights."""
