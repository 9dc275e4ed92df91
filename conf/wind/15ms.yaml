speed_mps: 15.0
from_deg: null   # square onto the berth
