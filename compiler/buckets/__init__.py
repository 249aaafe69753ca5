"""Bucket elimination over dense tables, with a search where the buckets would be too wide."""
