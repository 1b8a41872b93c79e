"""The page. Nothing here is public; docs/code.md is the guide."""
