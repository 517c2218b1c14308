"""Mail that comes in and letters that go out: their queues, budgets and quota."""
