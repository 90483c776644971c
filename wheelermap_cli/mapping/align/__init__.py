"""One read: its hits are chained, and the chains aligned base by base."""
