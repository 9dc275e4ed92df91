"""The same problem in CasADi, solved by IPOPT and by Fatrop."""
