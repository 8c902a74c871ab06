"""Internal. The matrix of alternatives by scenarios, regret and the ranking."""
