defaults:
  - _self_
  - game: coordination
  - dynamics: br
  - dynamics@minority: null
  - topology: er
  - start: random
  - players: same
  - sweep: none

alpha: 0.12               # float ≥ 0: what a cooperating neighbour is worth, in coordination
alpha_over_alpha_c: null  # float ≥ 0: sets alpha to this multiple of c / (m·rho0)
c: 0.5                    # float > 0: the cost of cooperating
update: sync              # sync: revisers change together; async: a round is n single revisions
q: 0.1                    # float in (0, 1]: a player's chance to revise in a round, under sync
rho0: 0.5                 # float in [0, 1]: the share who cooperate at the start

realizations: 20          # int ≥ 1: each has its own network and start
seed: 0                   # int ≥ 0
max_rounds: 1000000       # int ≥ 0: a realization that gets this far has not converged
min_rounds: 0             # int ≥ 0: no plateau is declared before this round
detect_plateau: true      # bool: stop once ρ no longer drifts
burn_in: 0                # int ≥ 0: rounds to play before a fixed window
window: null              # int ≥ 1: average over this many rounds, in place of the tests that stop a realization
kicks: 0                  # int ≥ 0: random flips at Nash equilibria, for rho_nash
survival_level: 0.01      # float in [0, 1): cooperation survives above this share of the free players

dynamics:
  epsilon: 0              # float in [0, 1]: a reviser's chance of a mistake, under any rule

minority:                 # minority=OPTION gives some players another option of dynamics, with its keys here
  share: 0.1              # float in [0, 1]
  choose: random          # random, or hubs for the most watched
  epsilon: 0              # float in [0, 1]: their chance of a mistake

paired: []                # list of axes: of equal length, they move together in place of forming a grid

ramp:
  key: null               # text: along this axis, each realization goes on from its own last state
  back: false             # bool: it then returns through the same values

measures: {}              # NAME: module.function, a number from (network, state) at the stop
sample_every: null        # int ≥ 1: with a window, average the measures over its states at every Nth round
equilibria: false         # bool: also find the range of the Nash equilibria, and the optimum

theory:
  ame: null               # bool: false skips the master equations, true allows them ten times the work

figure:
  y: null                 # a metric or a list of them, for the sweep's plots; null is ρ∞, or the actions' shares
  format: png             # png, or pdf beside it

plots: true               # bool: false skips each point's own pictures, and keeps the sweep's
animate: false            # bool: add a GIF of one realization, on a network small enough to draw
force: false              # bool: compute stored points again, with their networks and theory
threads: null             # int ≥ 1: null is every core that the process may use
output_dir: outputs       # path: everything that a run writes goes here

tracking:
  uri: null               # text: null is MLFLOW_TRACKING_URI, else OUTPUT_DIR/mlflow.db
  experiment: null        # text: null is MLFLOW_EXPERIMENT_NAME, else netgames
  run_name: null          # text
  note: null              # text
  tags: {}                # NAME: text

hydra:
  help:
    app_name: netgames
    template: |
      netgames simulates games on networks, with theory beside every run.

      Usage: netgames [GROUP=OPTION ...] [KEY=VALUE ...] [-m]

      == Examples ==
        netgames game=best_shot topology=sf topology.n=1e5
        netgames game=coordination dynamics=pi topology=sf -m alpha=0.04,0.06,0.08
        netgames sweep=alpha dynamics=pi
        netgames sweep=transition dynamics=pi topology=sf -m topology.n=1e3,1e4
        netgames game=prisoners_dilemma dynamics=fermi topology=lattice update=async
        netgames game=rock_paper_scissors dynamics=fermi topology=lattice update=async window=500
        netgames dynamics=pi minority=br -m minority.share=0,0.1,0.2
        netgames topology=file topology.path=friends.csv
        netgames --config-dir my_conf game=my_game
        netgames --config-path outputs/sweeps/KEY       (repeats a stored sweep; likewise a point)

      == Groups ==
      $APP_CONFIG_GROUPS
      == Keys ==
      Name an option beside --help to see its keys: netgames topology=sf --help

      $CONFIG
      -m sweeps over comma lists. --cfg job prints the config, and --hydra-help lists Hydra's flags.
      Exit status: 0 done, 1 some work failed, 2 bad input, 130 interrupted.
