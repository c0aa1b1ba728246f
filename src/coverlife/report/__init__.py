"""Puts an answer into words, figures and tables, and sets them as a web page and a Word file."""
