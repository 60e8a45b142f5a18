"""The web application: accounts, projects, jobs, pages and the API."""
