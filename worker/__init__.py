"""Submission, the Celery app, its task and the sweeper. Internal: it may change in any release."""
