"""What comes out of a warehouse: query results, its status, summaries and exports."""
