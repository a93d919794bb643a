# Take the action of the best earner among oneself and one's neighbours, and stay on a tie.
_target_: netgames.ImitateBest
