# Best response: take the action that pays more, and keep the current one on a tie.
_target_: netgames.BestResponse
