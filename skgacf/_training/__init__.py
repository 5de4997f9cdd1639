"""The scripts that make the weights files."""
