"""The published studies, and the tables and figures of docs/ that they make."""
