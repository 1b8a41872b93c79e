"""Saves a lesson or a view as one HTML file: the live page's scripts, and frames solved beforehand.

Each step gets a plan (plan.py), and then its frames (frames.py). Both go into a document.py.
The work comes in short turns, so that the page can ask for each in a request of its own.
"""
