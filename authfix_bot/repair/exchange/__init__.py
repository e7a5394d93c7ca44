"""Judges and mends the handling of the messages in `protocol.exchange`."""
