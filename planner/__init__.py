"""Transmission expansion planning."""
