"""Turns GitHub's deliveries into stored jobs."""
