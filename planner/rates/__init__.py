"""Internal. Failure rates and repair times, estimated from a log of outages."""
