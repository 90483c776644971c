"""Timing whole processes, and the tables that run.py prints."""
