"""The long-running process: it reads the mailboxes, handles the mail, sends letters and runs the jobs."""
