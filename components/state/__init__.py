"""What the user has set: each setting, how it is typed, and the link that holds them all."""
