"""Markdown and TeX → HTML, for the page's own text and a teacher's alike."""
