"""Age models: ways to split a surface of rates into a level, loadings and indices."""
