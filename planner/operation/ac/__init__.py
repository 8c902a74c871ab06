"""Internal. What happens in a state on AC flows, with the operator's remedies and without."""
