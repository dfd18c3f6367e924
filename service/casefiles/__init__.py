"""Case files as people have them: from bytes, through a table, to one series of new cases."""
