"""One handler for each kind of job, and what they share.

Each handler is safe to run again after a stop at any point, and returns a log line.
"""
