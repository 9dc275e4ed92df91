speed_mps: 10.0
from_deg: null   # square onto the berth
