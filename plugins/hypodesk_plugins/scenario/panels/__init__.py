"""The parts of the plugin that need Qt."""
