"""Between the views and the job queue: what is ready to show, and what must be solved first."""
