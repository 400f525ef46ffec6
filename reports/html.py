"""report.html: one offline page for a run, and one for several runs side by side."""
