"""Projects in the database: their parts, history, sharing and the organization's library."""
