"""`python -m experiments.classics [scale=quick|full] [rows=[watts,onsager]] [output_dir=DIR]`"""

from experiments.common.launch import launch

launch("experiments.classics.command")
