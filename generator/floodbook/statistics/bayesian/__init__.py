"""Bayesian fits: the full likelihood of a river's floods, priors, and draws of the posterior."""
