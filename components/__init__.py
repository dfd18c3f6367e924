"""Controls, charts, the page frame and the wording of results."""
