speed_mps: 0.0
from_deg: null   # square onto the berth
