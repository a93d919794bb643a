"""When a realization is over. The stops know no kernel, and read a population through `view.PopulationView`."""
