"""Internal. The checks that look at more than one cell, one module a topic."""
