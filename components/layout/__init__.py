"""What is on the page: Dash components, and no callbacks."""
