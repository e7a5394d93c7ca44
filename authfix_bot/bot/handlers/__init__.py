"""One handler for each kind of job. Each is safe to run again after a stop at any point, and returns a log line."""
