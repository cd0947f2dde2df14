"""Second opinions from outside tools, on the text that the exporters write."""
