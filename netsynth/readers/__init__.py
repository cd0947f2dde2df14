"""Reading networks from files: our netlist and JSON, SPICE, and Lcapy."""
