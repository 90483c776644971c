"""odgi's `.og` files."""
