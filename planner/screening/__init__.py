"""Internal. Where a network is weak: AC flows in outage states, with no remedy."""
