"""Diagnostics of the data: stray rows and columns, folds, second gradients and reliability."""
