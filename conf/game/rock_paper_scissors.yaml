# Against each neighbour, a win earns 1 and a draw 0.
_target_: netgames.NormalForm.rock_paper_scissors
loss: 1.0  # float: what a defeat costs
