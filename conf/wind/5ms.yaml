speed_mps: 5.0
from_deg: null   # square onto the berth
