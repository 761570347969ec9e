"""The built-in plugins. None imports another: they meet in the project."""
