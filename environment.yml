# The same dependencies as pyproject.toml; a test keeps the two in step.
# pip brings python-calamine, since a conda mirror may lack a release that is new enough.
name: reliability-kit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - ipykernel>=6.29
  - ipython>=8.18
  - jinja2>=3.1
  - jupyter_client>=8.0.3
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - markdown-it-py>=3.0
  - markupsafe>=2.1
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4
  - nbclient>=0.10
  - nbformat>=5.9
  - numpy>=2.0
  - pandas>=2.2.2
  - papermill>=2.6
  - patsy>=1.0.1
  - pillow>=10.0
  - psutil>=5.9
  - pygments>=2.15
  - pyyaml>=6.0
  - scipy>=1.14
  - seaborn>=0.13.2
  - statsmodels>=0.14.4
  - tqdm>=4.66
  - xlsxwriter>=3.2
  - pip
  - pip:
      - -e .
