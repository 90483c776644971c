"""The integer arrays that the other structures are made of."""
