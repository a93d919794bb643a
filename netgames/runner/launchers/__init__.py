"""Computing points in other processes or on other machines, through Hydra's launchers."""
