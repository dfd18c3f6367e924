"""A run (a view, its scenario and any pins), and the links and files in which users keep one."""
