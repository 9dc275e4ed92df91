speed_mps: 20.0
from_deg: null   # square onto the berth
