"""The paper's twenty claims. Each holds if all of its parts are met, fails if none is, and otherwise holds partly."""

from experiments.paper.claims import best_response, best_shot, both_rules, imitation

CLAIMS = sorted(
    best_shot.CLAIMS + imitation.CLAIMS + best_response.CLAIMS + both_rules.CLAIMS, key=lambda claim: claim.number
)
