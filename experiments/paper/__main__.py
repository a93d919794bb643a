"""`python -m experiments.paper [scale=quick|full] [figures=[3,5]] [output_dir=DIR]`"""

from experiments.common.launch import launch

launch("experiments.paper.command")
