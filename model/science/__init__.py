"""What is computed. The public names are those that `model` itself exports."""
