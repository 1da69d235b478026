"""The kinds of kernel in this package.

None of them allocates, so they do without numba's reference counting, which each call would pay for each array of a
table. A kernel that only other kernels call also does without the wrapper for Python, which takes longer to compile
than the kernel itself. Calling such a kernel from Python would crash.
"""

from engine.methods.compiled import kernel

entry_kernel = kernel(_nrt=False)
inner_kernel = kernel(_nrt=False, no_cpython_wrapper=True)
fast_kernel = kernel(_nrt=False, no_cpython_wrapper=True, fastmath=True)  # inner, and never meets an infinity
inlined_kernel = kernel(_nrt=False, no_cpython_wrapper=True, forceinline=True)  # inner, and too short to pay for a call
