"""What the compiled kernels compute, in plain NumPy. Nothing but the tests runs it: they hold each to the other."""
