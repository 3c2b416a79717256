"""Files that hold a problem's data and no objective: graphs, distances and tours."""
