"""The server: routes, and the guards around them."""
