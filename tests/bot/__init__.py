"""Tests of the GitHub App."""
