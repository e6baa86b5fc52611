"""The forms in which a tree is read and written: text, JSON, Newick and SciPy's linkage."""
