"""The panels of the Array workspace."""
