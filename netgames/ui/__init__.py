"""The MLflow UI on an output folder: `python -m netgames.ui`."""
