"""Documents as files: text, HTML, PDF, spreadsheets, JSON and the site."""
