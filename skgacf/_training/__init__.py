"""The scripts that make the two weights files."""
