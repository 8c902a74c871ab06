"""Internal. Investment, operating, restriction and loss costs."""
