"""Views of stored results: plots, tables, and the objects that Python users get."""
