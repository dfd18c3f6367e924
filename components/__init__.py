"""What several pages share: the frame, the pieces of charts, and the wording of numbers."""
