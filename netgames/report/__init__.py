"""Views of stored results: console, plots, tables and MLflow."""
