name: majda-explorer
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - bqplot>=0.13
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - loky>=3.5
  - numba>=0.61
  - numpy>=2.0
  - platformdirs>=4.0
  - psutil
  - scipy>=1.13
  - threadpoolctl
  - tqdm
  - voila>=0.5.13
  # The "figures" and "lab" extras, for the notebooks.
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - pip
  - pip:
      - .
