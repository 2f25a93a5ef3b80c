"""Values and findings in words, and HTML from templates."""
