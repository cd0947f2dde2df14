"""Elements and networks, their structure, their maps and their exact impedance."""
