"""Tables of numbers, as spreadsheets and instruments save them. Start at `layout.read_table`."""
