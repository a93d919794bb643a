"""From a command's words, or the keys given to `sweep`, to a checked plan. Only this package imports Hydra.

`plan.plan` takes a request through these stages, in this order.

    stage       file                   gives
    1 read      words.py, keywords.py  a Request: an Override for each word or keyword
    2 compose   grid.py                a Grid: the preset's axes and the command's, and each point's config
    3 resolve   interpolation.py       that config with every ${…} filled in
    4 build     points.py              a Point: the game, rule, network and start as objects
                options.py, launcher.py, search.py, ramp.py, figure.py   the settings of the command as a whole
    5 check     unused.py              a refusal of any key that nothing reads

`--cfg job` (show.py) stops after stage 2, or with `--resolve` after stage 3. saved_config.py writes the config.yaml of
a point or a sweep, and saved_inputs.py finds its files again.

To add a key, give it a default in conf/ and a row in docs/reference/config.md. A key of a game, rule, network or start
is a field of its class, and needs nothing here; make it `optional`, so that stored points keep their keys. Any other is
read in points.py, or in options.py if it changes no number. keys.py lists the keys that are lists or text.

To add a group, give it a folder in conf/, a line in config.yaml's defaults, its name in keys.GROUPS, and a function
in points.py that builds its object.
"""
