"""The long-running process: mailbox watchers, the clerk, the outbox sender and scheduled jobs."""
