"""Which member of a family fits: estimates, the likelihood of cells, standard errors and intervals."""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach(__name__, ["fit"])
