# What every command shares: where it writes, and that Hydra keeps no log.
defaults:
  - _self_

hydra:
  run:
    # Microseconds keep two runs of the same second apart.
    dir: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S-%f}-${hydra.job.name}
  job:
    chdir: false
  job_logging: {root: {level: WARNING, handlers: []}, handlers: {file: {delay: true}}}
  hydra_logging: {root: {level: WARNING}}
