# Used only with `--sdm conda`; otherwise the rules take their programs from PATH.
channels: [conda-forge, bioconda, nodefaults]
dependencies: [python>=3.11, pip, c-compiler, multiqc]
