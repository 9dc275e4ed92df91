"""The HTML report: `page.py` gathers its data, and the scripts beside it draw them in the browser."""

from berthing.output.report.page import report_html as report_html
