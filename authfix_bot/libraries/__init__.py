"""What each JWT library does, as Java models."""
