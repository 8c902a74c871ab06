"""The report of an appraisal."""
