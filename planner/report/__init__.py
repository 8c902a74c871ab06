"""Internal. Results to JSON, Excel and PDF. Formats numbers, never computes them."""
