"""What the columns of a table mean, be it a file or a frame."""
