"""Rooms, in which a class predicts or plays together."""
