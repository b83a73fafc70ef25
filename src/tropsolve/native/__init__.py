"""Everything that depends on Numba or LLVM: kernels, their compilation, and their bitsets and SIMD vectors."""
