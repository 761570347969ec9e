"""The window's dialogs. None of them blocks the window."""
