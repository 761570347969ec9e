"""The science, as plain functions on records and arrays."""
