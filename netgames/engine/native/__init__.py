"""All that touches LLVM or numba's insides. Importing this package loads neither."""
