"""Reports for management: one document of pages, laid out as a PDF file or a workbook in the same style."""
