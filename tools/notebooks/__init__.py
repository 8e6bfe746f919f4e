"""Run the chapters, store their outputs, and compare a new run with the stored one."""
