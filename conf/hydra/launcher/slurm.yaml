# One Slurm job for each trial. Needs the extra `slurm`; set hydra.launcher.partition to suit the cluster.
defaults:
  - submitit_slurm
  - _self_

timeout_min: 60
cpus_per_task: 1
mem_gb: 1
array_parallelism: 64
