# From the project's folder: conda env create -f environment.yml && conda activate arch-fenicsx
# `make` builds the same in .conda-env. The bounds are those of pyproject.toml.
name: arch-fenicsx
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.12
  # FEniCSx, which brings a C compiler
  - fenics-dolfinx=0.11
  - petsc=*=real_*
  - petsc4py
  - mpi4py
  - mpich
  # Left to itself, conda takes BLIS, whose loops are several times slower on a processor that it does not know.
  - libblas=*=*openblas
  # The project's other dependencies
  - cffi
  - jinja2>=3.1
  - matplotlib-base>=3.8
  - meshio>=5.3.5
  - numpy>=2
  - pillow>=9.1
  - pint>=0.24.4
  - pydantic>=2.11
  - rich>=13.7
  - scipy>=1.13
  - setuptools
  - threadpoolctl>=3.5
  - typer>=0.18
  # The tests. `make lint` takes its pinned Ruff and mypy from pip.
  - hypothesis
  - mpmath
  - pandas
  - pytest
  - pytest-xdist
  - make
  - pip
  - pip:
      - --editable .
