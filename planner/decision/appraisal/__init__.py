"""Internal. Benefits and costs over the years, and what would change the decision."""
