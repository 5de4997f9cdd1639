"""One series, explained: the findings, the advice, and their text, HTML and picture."""
