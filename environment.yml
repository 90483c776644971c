# From the repository's root: conda env create -f environment.yml
name: wheelermap
channels:
  - conda-forge
  - bioconda
dependencies:
  - python>=3.11
  - c-compiler
  - odgi>=0.9 # its Python module serves --odgi-bindings
  - pip
  - pip:
      - .
