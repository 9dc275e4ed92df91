# @package _global_
# The problem exactly as Miyauchi et al. (2022) pose it. Their studies build on this.
domain: paper
problem: {segment_s: 90.0, segments: 25, t_f_min_s: 630.0, t_f_max_s: 2250.0}
