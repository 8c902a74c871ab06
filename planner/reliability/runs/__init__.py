"""Where batches of years are simulated, and what is kept of them from one run to the next."""
