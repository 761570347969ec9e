"""The manual in the window: README.md and docs/, drawn from their Markdown."""
