"""The report's drawings, made with matplotlib."""
