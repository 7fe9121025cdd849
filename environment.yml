# For Binder and conda. The dependencies are listed once, in pyproject.toml.
name: dronelab
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -e .
