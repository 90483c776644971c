"""From the runs to the arrays that a query reads."""
