"""Internal. What the operator does in one state: curtailment and dispatch."""
