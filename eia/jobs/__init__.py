"""Background jobs: `queue` adds them, `registry` says who does them, `files` stores their output."""
