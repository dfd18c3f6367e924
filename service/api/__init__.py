"""Offering a run: the HTTP routes, the export formats, and the references generated from the declarations."""
