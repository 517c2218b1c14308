"""Everything that people read: letters, check reports, the site, tables and PDFs."""
