"""The panels of the Design workspace."""
