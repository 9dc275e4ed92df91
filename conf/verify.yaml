# Replay a saved plan and report its margins.
plan: ???                 # a plan.json, or its run folder
