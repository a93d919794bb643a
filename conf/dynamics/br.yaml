# Best response: switch only if the other action pays strictly more.
_target_: netgames.BestResponse
