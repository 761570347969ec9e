"""The panels of the Surface waves workspace."""
