"""The pooled method: whole futures of a weekly series, drawn by small networks that were fitted to many epidemics."""
