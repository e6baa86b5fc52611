"""What is odd about some data: stray rows and columns, folds, and second gradients."""
