import os

# The workers and their servers already fill the cores, where BLAS's idle threads would spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
