"""How the loops of the master equations are compiled. They allocate nothing, and so need no reference counting."""

from netgames.compiled import compiled

kernel = compiled(error_model="numpy", fastmath={"contract", "reassoc"}, _nrt=False, no_cfunc_wrapper=True)
