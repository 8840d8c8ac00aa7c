"""What the notebooks import besides the public names: figures, games and earlier models."""
