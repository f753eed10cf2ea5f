"""Which member of a family fits: estimates, the likelihood of cells, standard errors and intervals."""
