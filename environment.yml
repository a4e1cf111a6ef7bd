# From the project's folder: conda env create -f environment.yml && conda activate arch-fenicsx
name: arch-fenicsx
channels:
  - conda-forge
dependencies:
  - python>=3.12
  - fenics-dolfinx=0.11
  - petsc=*=real_*
  - petsc4py
  - slepc4py
  - mpi4py
  - mpich
  - numpy
  - scipy
  - matplotlib-base
  - pytest
  - pytest-xdist
  - make
  - pip
  - pip:
      - --editable .
