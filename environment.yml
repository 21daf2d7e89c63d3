name: majda-explorer
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - bqplot>=0.13
  - ipykernel>=6.29
  - ipython>=8.24
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyter_core>=5.7
  - jupyter_server>=2.14,<3
  - llvmlite>=0.44
  - loky>=3.5
  - nbformat>=5.10.4
  - numba>=0.61
  - numpy>=2.0
  - platformdirs>=4.0
  - psutil>=5.9.8
  - pyzmq>=26.0
  - scipy>=1.15
  - threadpoolctl>=3.5
  - tornado>=6.4.1
  - tqdm>=4.66.3
  - traitlets>=5.14.3
  # The "figures" and "lab" extras, for the notebooks.
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - pip
  - pip:
      - voila>=0.5.13,<0.6 # conda-forge's is older
      - .
