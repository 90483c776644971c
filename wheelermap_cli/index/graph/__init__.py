"""What ties the text to the graph: walks and names."""
