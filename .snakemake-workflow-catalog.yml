usage:
  mandatory-flags:
    desc: Install spanlife beside Snakemake first, as the README says. No further flag is needed.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
