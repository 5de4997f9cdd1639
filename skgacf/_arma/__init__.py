"""ARMA orders: the features, the rules that choose (p, q), and their estimators."""
