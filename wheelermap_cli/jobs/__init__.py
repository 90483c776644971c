"""What each command does, from its opened inputs to its published outputs."""
