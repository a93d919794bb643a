"""From checked points to their results. Nothing here knows Hydra or MLflow, and nothing prints."""
