"""Suggesting picks, and checking them."""

from hypodesk.methods.picking.suggest import Recording, SuggestParameters, suggest_picks

__all__ = ["Recording", "SuggestParameters", "suggest_picks"]
